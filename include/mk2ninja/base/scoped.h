#pragma once

#include <utility>

namespace mk2ninja {

/// Gives a variable another value until the end of the scope.
template <typename T>
class ScopedValue {
 public:
  template <typename U>
  ScopedValue(T& variable, U&& value)
      : variable_(variable), saved_(std::exchange(variable, std::forward<U>(value))) {}
  ~ScopedValue() { variable_ = std::move(saved_); }
  ScopedValue(const ScopedValue&) = delete;
  ScopedValue& operator=(const ScopedValue&) = delete;

 private:
  T& variable_;
  T saved_;
};

/// Calls a function at the end of the scope.
template <typename Function>
class Defer {
 public:
  explicit Defer(Function function) : function_(std::move(function)) {}
  ~Defer() { function_(); }
  Defer(const Defer&) = delete;
  Defer& operator=(const Defer&) = delete;

 private:
  Function function_;
};

}  // namespace mk2ninja
