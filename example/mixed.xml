<ParameterList name="KForm">
  <ParameterList name="Factories">
    <ParameterList name="fine smoother">
      <Parameter name="smoother: sweeps" type="int" value="2"/>
    </ParameterList>
    <ParameterList name="aggregates">
      <Parameter name="factory" type="string" value="UncoupledAggregationFactory"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
