<ParameterList name="Maxwell">
  <!-- An empty list would do: these are the defaults. -->
  <ParameterList name="KForm">
    <Parameter name="method" type="string" value="auto"/>
    <Parameter name="smoother: type" type="string" value="symmetric Gauss-Seidel"/>
    <Parameter name="verbosity" type="string" value="none"/>
  </ParameterList>
  <ParameterList name="Belos">
    <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
    <Parameter name="Maximum Iterations" type="int" value="25"/>
  </ParameterList>
</ParameterList>
