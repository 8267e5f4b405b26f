#pragma once

#include <new>

#include "mk2ninja/os/console.h"

namespace mk2ninja {

/// Runs one step, and turns whatever ends it early into a message and an exit code.
template <typename Step>
ExitCode reporting_errors(Console& console, const Step& step) {
  try {
    return step();
  } catch (const Error& error) {
    console.report(error);
  } catch (const Stop& stop) {
    return stop.code;
  } catch (const std::bad_alloc&) {
    console.report(Error("virtual memory exhausted"));
  } catch (const std::exception& error) {
    console.report(Error(error.what()));
  }
  return ExitCode::failure;
}

}  // namespace mk2ninja
