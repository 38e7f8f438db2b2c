#pragma once

// KForm's results as the structs of KForm.h. Each class owns what its struct points to.

#include "KForm.h"
#include "KForm_Diagnosis.hpp"
#include "KForm_Modes.hpp"
#include "KForm_Solver.hpp"

namespace KForm::Details {

class OutcomeReport {
 public:
  const kform_outcome& of(Outcome outcome);

 private:
  Outcome outcome_;
  std::string notes_;
  kform_outcome view_ = {};
};

class SummaryReport {
 public:
  const kform_summary& of(const Summary& summary, int recomputes);

 private:
  std::string method_;
  std::vector<int64_t> rows_;
  std::string notes_;
  std::string text_;
  kform_summary view_ = {};
};

class DiagnosisReport {
 public:
  const kform_diagnosis& of(const Diagnosis& diagnosis);

 private:
  std::string problems_;
  std::string notes_;
  std::string text_;
  kform_diagnosis view_ = {};
};

class ModesReport {
 public:
  const kform_modes& of(const Modes& modes);

 private:
  std::vector<double> values_;
  std::vector<double> vectors_;
  std::vector<double> residuals_;
  OutcomeReport outcome_;
  kform_modes view_ = {};
};

}  // namespace KForm::Details
