#include "mk2ninja/make/eval/variables.h"

namespace mk2ninja {

std::string_view origin_name(Origin origin) {
  constexpr std::string_view kNames[] = {
      "default",      "environment", "file",     "environment override",
      "command line", "override",    "automatic"};
  return kNames[static_cast<std::size_t>(origin)];
}

GlobalVariables::Slot& GlobalVariables::listed_slot(Name name) {
  Slot& slot = slots_[name];
  if (!slot.listed) names_.push_back(name);
  slot.listed = true;
  return slot;
}

Variable* GlobalVariables::first_use(Name name, Use use) {
  if (source_ && !slots_.get(name).listed) source_(name);
  Slot& slot = listed_slot(name);
  if (slot.use != Use::none) {
    const bool untouched = slot.variable != nullptr && slot.variable->is_from_environment();
    if (untouched) slot.use = std::max(slot.use, use);
    slot.is_use_final = !untouched || slot.use == Use::value;
    return slot.variable;
  }
  slot.use = use;
  const std::string* value = environment_ != nullptr ? environment_->find(name.text()) : nullptr;
  if (value == nullptr) return slot.variable;
  Variable& variable = slot.variable != nullptr ? *slot.variable : add(name);
  variable = {
      .name = name, .origin = Origin::environment, .exported = Export::yes, .value = *value};
  note_exportable(name);
  return &variable;
}

Variable* GlobalVariables::find_unread(Name name) { return first_use(name, Use::presence); }

Variable& GlobalVariables::add(Name name) {
  return *(listed_slot(name).variable = &storage_.emplace_back(Variable{name}));
}

void GlobalVariables::remove(Name name) { listed_slot(name).variable = nullptr; }

void GlobalVariables::shield(Name name) {
  Slot& slot = listed_slot(name);
  slot.use = Use::value;
  slot.shielded = true;
}

void GlobalVariables::note_exportable(Name name) {
  Slot& slot = listed_slot(name);
  if (!slot.exportable) exportable_.push_back(name);
  slot.exportable = true;
}

void GlobalVariables::note_if_exportable(const Variable& variable) {
  const bool matters = variable.exported != Export::unspecified ||
                       variable.origin == Origin::command_line || variable.is_from_environment();
  if (matters && peek(variable.name) == &variable) note_exportable(variable.name);
}

void GlobalVariables::restore(Name name, Use use, bool shielded, bool exportable,
                              std::optional<Variable> variable) {
  listed_slot(name).use = use;
  if (shielded) shield(name);
  if (exportable) note_exportable(name);
  if (!variable) return;
  Variable& restored = add(name) = std::move(*variable);
  // Snapshots leave out a value that nobody has looked at.
  if (use == Use::presence && restored.is_from_environment()) {
    restored.value = environment_->get(name.text());
  }
}

}  // namespace mk2ninja
