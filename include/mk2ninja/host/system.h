// The process itself and the machine that it runs on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace mk2ninja {

/// Nothing if it has been removed.
std::optional<std::string> find_current_directory();
/// Throws in that case.
std::string current_directory();
/// Throws an Error with make's wording on failure.
void change_directory(const std::string& path);
/// The absolute path of the running program, with links resolved.
std::string program_path();
/// Of `user`, or of the current user if that is empty.
std::optional<std::string> home_directory(const std::string& user);
int core_count();
int process_id();
int parent_process_id();
/// The number of processes that are ready to run, ours included.
double system_load();
/// Whether our standard input is a regular file that is not empty.
bool has_file_as_input();
bool is_terminal(int descriptor);
std::string terminal_name(int descriptor);
std::size_t terminal_width(int descriptor);

/// What any command can learn without a file: the machine's names and cores, the user, the limits
/// and the umask.
std::string describe_surroundings();
/// A number that changes at midnight, both here and in UTC. Never 0.
std::uint32_t today();

/// Calls `work` with each index below `count`, on several threads if that pays.
/// `work` must not intern names or throw.
void for_each_in_parallel(std::size_t count, const std::function<void(std::size_t)>& work);

}  // namespace mk2ninja
