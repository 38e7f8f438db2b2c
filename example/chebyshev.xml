<!-- Ifpack2's Chebyshev smoother on every level: kform solve with the option xml. -->
<ParameterList name="KForm">
  <Parameter name="smoother: type" type="string" value="CHEBYSHEV"/>
  <ParameterList name="smoother: params">
    <Parameter name="chebyshev: degree" type="int" value="2"/>
    <Parameter name="chebyshev: ratio eigenvalue" type="double" value="10"/>
  </ParameterList>
</ParameterList>
