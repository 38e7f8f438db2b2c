#include "c/KForm_Reports.hpp"

#include "base/KForm_Text.hpp"
#include "c/KForm_CallersArrays.hpp"

namespace KForm::Details {
namespace {

std::string asLines(const std::vector<std::string>& sentences) {
  std::string lines;
  for (const auto& sentence : sentences) lines += sentence + '\n';
  return lines;
}

int answerOf(const std::optional<bool>& fact) { return fact ? static_cast<int>(*fact) : -1; }

}  // namespace

const kform_outcome& OutcomeReport::of(Outcome outcome) {
  outcome_ = std::move(outcome);
  notes_ = asLines(outcome_.notes);
  return view_ = {static_cast<int>(outcome_.converged),
                  outcome_.reason.c_str(),
                  outcome_.iterations,
                  outcome_.residual,
                  static_cast<int>(outcome_.history.size()),
                  outcome_.history.data(),
                  notes_.c_str(),
                  outcome_.message.c_str(),
                  outcome_.backwardError.value_or(-1)};
}

const kform_summary& SummaryReport::of(const Summary& summary, int recomputes) {
  method_ = summary.method;
  rows_.clear();
  for (const auto& level : summary.levels) rows_.push_back(level.rows);
  notes_ = asLines(summary.notes);
  text_ = text(summary);
  return view_ = {method_.c_str(),
                  summary.formDegree,
                  static_cast<int>(rows_.size()),
                  rows_.data(),
                  summary.operatorComplexity,
                  recomputes,
                  notes_.c_str(),
                  text_.c_str()};
}

const kform_diagnosis& DiagnosisReport::of(const Diagnosis& diagnosis) {
  problems_ = asLines(diagnosis.problems);
  notes_ = asLines(diagnosis.notes);
  text_ = text(diagnosis);
  return view_ = {diagnosis.rows,
                  diagnosis.entries,
                  answerOf(diagnosis.isSymmetric),
                  diagnosis.constrainedRows.value_or(-1),
                  diagnosis.formDegree.value_or(-1),
                  answerOf(diagnosis.derivativesFormComplex),
                  answerOf(diagnosis.derivativesFit),
                  diagnosis.masslessPotentials.value_or(-1),
                  diagnosis.rightSideInKernel.value_or(-1),
                  problems_.c_str(),
                  notes_.c_str(),
                  text_.c_str()};
}

const kform_modes& ModesReport::of(const Modes& modes) {
  const std::size_t rows = modes.vectors->getLocalLength();
  vectors_.resize(rows * modes.values.size());
  copyOut(*modes.vectors, vectors_.data(), rows);
  values_ = modes.values;
  residuals_ = modes.residuals;
  return view_ = {static_cast<int>(values_.size()),
                  values_.data(),
                  vectors_.data(),
                  residuals_.data(),
                  modes.staticFields,
                  &outcome_.of(modes.outcome)};
}

}  // namespace KForm::Details
