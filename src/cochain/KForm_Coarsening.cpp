#include "cochain/KForm_Coarsening.hpp"

#include "base/KForm_Text.hpp"
#include "precision/KForm_CoarseSystem.hpp"

namespace KForm::Details {

SystemPtr factorisedSystem(const System& fine, const Transfer& transfer, const Cochains& coarse,
                           NullSpaceTolerance nullSpaceTolerance) {
  const int k = coarse.degree;
  if (coarse.masses.empty())
    fail({Code::Parameter, "rap: factorised"},
         "\"rap: factorised\" needs the mass matrices. Give the method determinant D", k, " and M", k + 1,
         ", and M", k, " if ", term("A"), " has a mass term.");
  Matrix product = galerkinProduct(coarse.derivatives[k], coarse.masses.at(k + 1));
  if (coarse.masses.count(k) > 0) product = add(product, coarse.masses.at(k));
  return coarseSystem(product, fine, transfer, nullSpaceTolerance);
}

}  // namespace KForm::Details
