<ParameterList name="LOBPCG">
  <Parameter name="Which" type="string" value="SM"/>
  <Parameter name="Block Size" type="int" value="5"/>
  <Parameter name="Convergence Tolerance" type="double" value="1e-6"/>
  <Parameter name="Maximum Iterations" type="int" value="50"/>
</ParameterList>
