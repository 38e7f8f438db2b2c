<ParameterList name="Stratimikos">
  <Parameter name="Preconditioner Type" type="string" value="MueLuRefMaxwell"/>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="MueLuRefMaxwell">
      <Parameter name="verbosity" type="string" value="none"/>
      <Parameter name="use kokkos refactor" type="bool" value="false"/>
      <Parameter name="refmaxwell: mode" type="string" value="additive"/>
      <Parameter name="refmaxwell: disable addon" type="bool" value="true"/>
      <Parameter name="smoother: type" type="string" value="RELAXATION"/>
      <ParameterList name="smoother: params">
        <Parameter name="relaxation: type" type="string" value="Symmetric Gauss-Seidel"/>
      </ParameterList>
      <!-- The default coarse solver returns wrong solutions on several ranks in Trilinos 13.2. -->
      <ParameterList name="refmaxwell: 11list">
        <Parameter name="verbosity" type="string" value="none"/>
        <Parameter name="coarse: max size" type="int" value="50"/>
        <Parameter name="number of equations" type="int" value="3"/>
        <Parameter name="coarse: type" type="string" value="RELAXATION"/>
        <ParameterList name="coarse: params">
          <Parameter name="relaxation: type" type="string" value="Symmetric Gauss-Seidel"/>
        </ParameterList>
      </ParameterList>
      <ParameterList name="refmaxwell: 22list">
        <Parameter name="verbosity" type="string" value="none"/>
        <Parameter name="coarse: max size" type="int" value="50"/>
        <Parameter name="coarse: type" type="string" value="RELAXATION"/>
        <ParameterList name="coarse: params">
          <Parameter name="relaxation: type" type="string" value="Symmetric Gauss-Seidel"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <Parameter name="Linear Solver Type" type="string" value="Belos"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="Belos">
      <Parameter name="Solver Type" type="string" value="Pseudo Block CG"/>
      <ParameterList name="Solver Types">
        <ParameterList name="Pseudo Block CG">
          <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
          <Parameter name="Maximum Iterations" type="int" value="100"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
