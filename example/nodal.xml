<!-- The method determinant on MueLu's smoothed aggregation. "nodes" is the method's own factory of the nodal matrix. -->
<ParameterList name="KForm">
  <Parameter name="method" type="string" value="determinant"/>
  <ParameterList name="Factories">
    <ParameterList name="aggregates">
      <Parameter name="factory" type="string" value="KFormAggregationFactory"/>
      <Parameter name="A" type="string" value="nodes"/>
    </ParameterList>
    <ParameterList name="blocks">
      <Parameter name="factory" type="string" value="AmalgamationFactory"/>
      <Parameter name="A" type="string" value="nodes"/>
    </ParameterList>
    <ParameterList name="coarse nodes">
      <Parameter name="factory" type="string" value="CoarseMapFactory"/>
      <Parameter name="Aggregates" type="string" value="aggregates"/>
      <Parameter name="Nullspace" type="string" value="nodes"/>
    </ParameterList>
    <ParameterList name="tentative">
      <Parameter name="factory" type="string" value="TentativePFactory"/>
      <Parameter name="A" type="string" value="nodes"/>
      <Parameter name="Aggregates" type="string" value="aggregates"/>
      <Parameter name="UnAmalgamationInfo" type="string" value="blocks"/>
      <Parameter name="Nullspace" type="string" value="nodes"/>
      <Parameter name="CoarseMap" type="string" value="coarse nodes"/>
      <!-- Normalised columns would not sum to one. -->
      <Parameter name="tentative: calculate qr" type="bool" value="false"/>
    </ParameterList>
    <ParameterList name="nodal prolongator">
      <Parameter name="factory" type="string" value="SaPFactory"/>
      <Parameter name="A" type="string" value="nodes"/>
      <Parameter name="P" type="string" value="tentative"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
