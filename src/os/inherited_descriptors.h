// The numbers under which a sub-make inherits descriptors from the make above. No recipe's
// redirection takes these numbers, and they do not depend on what else is open.
#pragma once

namespace mk2ninja {

/// These two are the references of screen.h.
inline constexpr int kTerminalDescriptor = 117;
inline constexpr int kChannelDescriptor = 118;
/// The file of parent_channel.h.
inline constexpr int kReportDescriptor = 119;
/// The two ends of a jobserver. Further jobservers take the pairs after it.
inline constexpr int kFirstJobserverDescriptor = 120;
/// Our own descriptors from this number on are out of the way of those above.
inline constexpr int kAboveInheritedDescriptors = 128;

}  // namespace mk2ninja
