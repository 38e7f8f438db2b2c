// The functions of KForm.h. They turn exceptions into a status and a message.

#include <cstdio>
#include <cstring>

#include "base/KForm_Text.hpp"
#include "c/KForm_Handle.hpp"
#include "c/KForm_Process.hpp"

namespace KForm::Details {
namespace {

/// Plain arrays, since a call may come after the thread's objects have been destroyed.
struct LastFailure {
  char message[4096];
  char code[16];
  char input[256];
  char keys[1024];  ///< Of the message's terms, one on each line.
};
thread_local LastFailure lastFailure = {};

/// What does not fit is cut off.
template <std::size_t size>
void appendTo(char (&array)[size], const char* words) noexcept {
  const std::size_t used = std::strlen(array);
  std::snprintf(array + used, size - used, "%s", words);
}

kform_status reported(kform_status status, const char* message) noexcept {
  lastFailure = {};
  appendTo(lastFailure.message, message);
  return status;
}

kform_status reported(const Error& error) noexcept {
  reported(KFORM_BAD_INPUT, error.what());
  appendTo(lastFailure.code, error.code().c_str());
  appendTo(lastFailure.input, error.input().c_str());
  for (const Message::Piece& piece : messageOf(error).pieces) {
    if (piece.key.empty()) continue;
    appendTo(lastFailure.keys, piece.key.c_str());
    appendTo(lastFailure.keys, "\n");
  }
  return KFORM_BAD_INPUT;
}

template <class Call>
kform_status guarded(const Call& call) noexcept {
  try {
    call();
    return KFORM_SUCCESS;
  } catch (const Interruption&) {
    return reported(KFORM_INTERRUPTED,
                    isProcessEnding() ? "The process is ending." : "The monitor has ended the call.");
  } catch (const Error& error) {
    return reported(error);
  } catch (const std::bad_alloc&) {
    return reported(KFORM_FAILURE,
                    "The problem does not fit into memory. Make it smaller, or use more machines.");
  } catch (const std::exception& error) {
    return reported(KFORM_FAILURE, error.what());
  } catch (...) {
    return reported(KFORM_FAILURE, "A library below KForm has failed, and gives no reason.");
  }
}

template <class Call>
kform_status onHandle(kform_solver solver, const Call& call) noexcept {
  return guarded([&] { useHandle(solver, CallOrder::Any, call); });
}

/// For a call that does not communicate, and for the cycles under a package that only one thread may use.
template <class Call>
kform_status withoutMeeting(kform_solver solver, const Call& call) noexcept {
  return guarded([&] { useHandle(solver, CallOrder::Safe, call); });
}

void checkResultPointer(const Handle& handle, const void* pointer) {
  failTogether(handle.comm(),
               pointer == nullptr
                   ? refusal({Code::Missing}, "The place for the result is null. Give its address.")
                   : "");
}

kform_status setComponents(kform_solver solver, const char* name, int fewestAxes, int axes,
                           const kform_csr* components) {
  return onHandle(solver, [&](Handle& handle) {
    const bool isSame = axes == maxOverRanks(handle.comm(), axes);
    runTogether(handle.comm(), [&] {
      if (axes < fewestAxes || axes > 3 || !isSame)
        fail({Code::Size, name}, name, " is given for ", axes, " axes. Give ",
             fewestAxes < 3 ? "2 or 3" : "3", ", and the same on all ranks.");
    });
    handle.setMatrix(name, components, axes);
  });
}

}  // namespace

kform_status agreeOnInput(kform_solver solver, const std::string& complaint) {
  return onHandle(solver,
                  [&](Handle& handle) { failTogether(handle.comm(), refusal({Code::Usage}, complaint)); });
}

std::vector<std::string> keysOfLastMessage() {
  std::vector<std::string> keys = {lastFailure.input};
  std::istringstream lines(lastFailure.keys);
  for (std::string key; std::getline(lines, key);) keys.push_back(key);
  return keys;
}

kform_status keysOfProblems(kform_solver solver, std::vector<std::vector<std::string>>& keys) {
  return withoutMeeting(solver, [&](Handle& handle) {
    keys.clear();
    for (const Message& problem : handle.problems()) keys.push_back(problem.keys());
  });
}

kform_status applyCycle(kform_solver solver, const CycleVectors& vectors) {
  return withoutMeeting(solver, [&](Handle& handle) { handle.applyCycle(vectors); });
}

kform_status writeHead(kform_solver solver, const void* bytes, std::size_t size) {
  return withoutMeeting(solver,
                        [&](Handle& /*handle*/) { std::memcpy(static_cast<void*>(solver), bytes, size); });
}

kform_status decomposeForm(kform_solver solver, int degree, int64_t rows, const double* form,
                           FormParts& parts) {
  return onHandle(solver, [&](Handle& handle) { parts = handle.decompose(degree, rows, form); });
}

}  // namespace KForm::Details

using namespace KForm::Details;

const char* kform_message(void) { return lastFailure.message; }

const char* kform_error_code(void) { return lastFailure.code; }

const char* kform_error_input(void) { return lastFailure.input; }

kform_status kform_create(MPI_Comm comm, kform_solver* solver) {
  if (solver != nullptr) *solver = nullptr;
  kform_solver made = nullptr;
  kform_status status = guarded([&] { made = createHandle(comm); });
  if (status != KFORM_SUCCESS) return status;
  status = onHandle(made, [&](Handle& handle) {
    checkResultPointer(handle, solver);
    *solver = made;
  });
  if (status != KFORM_SUCCESS) kform_destroy(&made);
  return status;
}

kform_status kform_destroy(kform_solver* solver) {
  if (solver == nullptr || *solver == nullptr) return KFORM_SUCCESS;
  return guarded([&] {
    destroyHandle(*solver);
    *solver = nullptr;
  });
}

kform_status kform_set_parameter(kform_solver solver, const char* name, const char* value) {
  return onHandle(solver, [&](Handle& handle) { handle.setParameter(name, value); });
}

kform_status kform_set_xml(kform_solver solver, const char* xml) {
  return onHandle(solver, [&](Handle& handle) { handle.setXml(xml); });
}

kform_status kform_set_matrix(kform_solver solver, const char* name, const kform_csr* matrix) {
  return onHandle(solver, [&](Handle& handle) { handle.setMatrix(name, matrix, 1); });
}

kform_status kform_set_interpolations(kform_solver solver, int axes, const kform_csr* components) {
  return setComponents(solver, "Interpolation", 2, axes, components);
}

kform_status kform_set_face_interpolations(kform_solver solver, int axes, const kform_csr* components) {
  return setComponents(solver, "Face interpolation", 3, axes, components);
}

kform_status kform_set_table(kform_solver solver, const char* name, int64_t rows, int columns,
                             const double* values) {
  return onHandle(solver, [&](Handle& handle) { handle.setTable(name, rows, columns, values); });
}

kform_status kform_set_monitor(kform_solver solver, kform_monitor monitor, void* context) {
  return withoutMeeting(solver, [&](Handle& handle) { handle.setMonitor(monitor, context); });
}

kform_status kform_setup(kform_solver solver, const kform_csr* A, const kform_csr* P) {
  return onHandle(solver, [&](Handle& handle) { handle.setUp(A, P, false); });
}

kform_status kform_recompute(kform_solver solver, const kform_csr* A, const kform_csr* P) {
  return onHandle(solver, [&](Handle& handle) { handle.setUp(A, P, true); });
}

kform_status kform_apply(kform_solver solver, int64_t rows, const double* b, double* x) {
  return onHandle(solver, [&](Handle& handle) { handle.apply(rows, b, x); });
}

kform_status kform_solve(kform_solver solver, int64_t rows, const double* b, double* x,
                         const kform_outcome** outcome) {
  return kform_solve_columns(solver, rows, 1, b, x, outcome);
}

kform_status kform_solve_columns(kform_solver solver, int64_t rows, int columns, const double* b, double* x,
                                 const kform_outcome** outcome) {
  const kform_outcome* result = nullptr;
  kform_status verdict = KFORM_SUCCESS;
  // After the turn, another thread's solve may replace the outcome.
  const kform_status status = onHandle(solver, [&](Handle& handle) {
    result = &handle.solve(rows, columns, b, x);
    if (result->converged == 0) verdict = reported(KFORM_NOT_CONVERGED, result->message);
  });
  if (outcome != nullptr) *outcome = result;
  return status == KFORM_SUCCESS ? verdict : status;
}

kform_status kform_get_summary(kform_solver solver, const kform_summary** summary) {
  return onHandle(solver, [&](Handle& handle) {
    checkResultPointer(handle, summary);
    *summary = &handle.summary();
  });
}

kform_status kform_diagnose(kform_solver solver, const kform_csr* A, const double* b,
                            const kform_diagnosis** diagnosis) {
  return onHandle(solver, [&](Handle& handle) {
    checkResultPointer(handle, diagnosis);
    *diagnosis = &handle.diagnose(A, b);
  });
}

kform_status kform_find_modes(kform_solver solver, const kform_csr* K, const kform_csr* M,
                              const kform_modes** modes) {
  if (modes != nullptr) *modes = nullptr;
  kform_status verdict = KFORM_SUCCESS;
  const kform_status status = onHandle(solver, [&](Handle& handle) {
    checkResultPointer(handle, modes);
    *modes = &handle.findModes(K, M);
    if ((*modes)->outcome->converged == 0)
      verdict = reported(KFORM_NOT_CONVERGED, (*modes)->outcome->message);
  });
  return status == KFORM_SUCCESS ? verdict : status;
}

kform_status kform_setup_projection(kform_solver solver, const kform_csr* K, const kform_csr* M,
                                    double tolerance) {
  return onHandle(solver, [&](Handle& handle) { handle.setUpProjection(K, M, tolerance); });
}

kform_status kform_project(kform_solver solver, int64_t rows, const double* x, double* y) {
  return onHandle(solver, [&](Handle& handle) { handle.project(rows, x, y); });
}
