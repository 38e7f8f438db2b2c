<ParameterList name="Magnetostatics">
  <ParameterList name="Teko">
    <ParameterList name="blocks">
      <Parameter name="Type" type="string" value="Block Jacobi"/>
      <Parameter name="Inverse Type" type="string" value="nodes"/>
      <Parameter name="Inverse Type 1" type="string" value="edges"/>
    </ParameterList>
    <ParameterList name="edges">
      <Parameter name="Type" type="string" value="KForm"/>
    </ParameterList>
    <ParameterList name="nodes">
      <Parameter name="Type" type="string" value="KForm"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Stratimikos">
    <Parameter name="Preconditioner Type" type="string" value="None"/>
    <Parameter name="Linear Solver Type" type="string" value="Belos"/>
    <ParameterList name="Linear Solver Types">
      <ParameterList name="Belos">
        <Parameter name="Solver Type" type="string" value="Pseudo Block GMRES"/>
        <ParameterList name="Solver Types">
          <ParameterList name="Pseudo Block GMRES">
            <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
            <Parameter name="Maximum Iterations" type="int" value="50"/>
          </ParameterList>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
