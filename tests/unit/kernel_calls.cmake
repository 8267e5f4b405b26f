# Writes kernel_calls.inc, with a row such as `{"read", __NR_read},` for each system call in the
# installed headers of the kernel.
execute_process(
  COMMAND "${CMAKE_CXX_COMPILER}" -E -dM -x c++ -include sys/syscall.h /dev/null
  OUTPUT_VARIABLE macros COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "#define __NR_[a-z0-9_]+" rows "${macros}")
# AArch64 has these two as bounds.
list(FILTER rows EXCLUDE REGEX "__NR_(syscalls|arch_specific_syscall)$")
list(SORT rows)
list(TRANSFORM rows REPLACE "#define __NR_(.*)" "{\"\\1\", __NR_\\1},\n")
list(JOIN rows "" rows)
file(CONFIGURE OUTPUT kernel_calls.inc CONTENT "${rows}")
