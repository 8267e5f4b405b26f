#include "mk2ninja/ui/debug_output.h"

namespace mk2ninja {
namespace {

struct Wording {
  std::string_view before_name;
  std::string_view after_name;
  bool is_verbose = false;
};

Wording wording_of(TargetEvent event) {
  // clang-format off
  switch (event) {
    case TargetEvent::considered:  return {"Considering target file '", "'.", true};
    case TargetEvent::missing:     return {" File '", "' does not exist."};
    case TargetEvent::up_to_date:  return {"No need to remake target '", "'.", true};
    case TargetEvent::out_of_date: return {"Must remake target '", "'."};
    case TargetEvent::remade:      return {"Successfully remade target file '", "'."};
    default:                       return {};
  }
  // clang-format on
}

std::string place(Location location) {
  return concat("(from '", location.file.text(), "', line ", std::to_string(location.line), ")");
}

class Printer {
 public:
  Printer(Evaluator& evaluator, Resolver& resolver, const IsUpdated& is_updated)
      : evaluator_(evaluator),
        resolver_(resolver),
        is_updated_(is_updated),
        database_(evaluator.database),
        graph_(resolver.graph()) {}

  std::string print(Time now) {
    out_ = concat("\n# Make data base, printed on ", describe_time(now), "\n\n# Variables\n\n");
    variables();
    out_ += "\n# Pattern-specific Variable Values\n";
    pattern_variables();
    out_ += "\n# Directories\n\n\n# Implicit Rules\n";
    implicit_rules();
    out_ += "\n# Files\n";
    files();
    out_ += "\n# files hash-table stats:\n# Not kept.\n\n# VPATH Search Paths\n";
    search_paths();
    return out_ + concat("\n# Finished Make data base on ", describe_time(now), "\n\n");
  }

 private:
  void variable(const Variable& each, std::string_view prefix) {
    constexpr std::string_view kOrigins[] = {
        "default",      "environment",          "makefile", "environment under -e",
        "command line", "'override' directive", "automatic"};
    out_ += concat("# ", kOrigins[static_cast<std::size_t>(each.origin)],
                   each.is_private ? " private" : "",
                   each.location ? " " + place(each.location) : "", "\n", prefix);
    if (each.recursive && contains(each.value, '\n')) {
      out_ += concat("define ", each.name.text(), "\n", each.value, "\nendef\n");
    } else if (!each.value.empty() && trim(each.value).empty()) {
      out_ += concat(each.name.text(), each.recursive ? " = " : " := ", "$(subst ,,", each.value,
                     ")\n");
    } else if (each.recursive) {
      out_ += concat(each.name.text(), each.appends ? " += " : " = ", each.value, "\n");
    } else {
      out_ += concat(each.name.text(), " := ", replace_all(each.value, "$", "$$"), "\n");
    }
  }

  void variables() {
    // A variable of the environment enters the table only when its name is first used.
    for (const auto& [name, value] : evaluator_.environment.entries()) {
      database_.variables.find(Name(name));
    }
    for (const Name name : database_.variables.names()) {
      if (const Variable* each = database_.variables.peek(name)) variable(*each, "");
    }
  }

  void pattern_variables() {
    for (const PatternVariable& each : database_.pattern_variables) {
      out_ += concat("\n", each.pattern.text(), " :\n");
      variable({.name = each.name,
                .recursive = each.op != Operator::simple,
                .is_private = each.modifiers.is_private,
                .appends = each.op == Operator::append,
                .location = each.location,
                .value = each.value},
               "# ");
    }
    const std::size_t count = database_.pattern_variables.size();
    out_ += count == 0
                ? "\n# No pattern-specific variable values.\n"
                : concat("\n# ", std::to_string(count), " pattern-specific variable values\n");
  }

  void print_prerequisites(const std::vector<NamedPrerequisite>& list) {
    for (const bool order_only : {false, true}) {
      std::string_view separator = order_only ? " | " : " ";
      for (const NamedPrerequisite& each : list) {
        if (each.order_only == order_only) {
          out_ +=
              concat(std::exchange(separator, " "), each.waits ? ".WAIT " : "", each.name.text());
        }
      }
    }
  }

  void recipe(const Recipe* each) {
    if (each == nullptr) return;
    out_ += concat("#  recipe to execute ", each->location ? place(each->location) : "(built-in)",
                   ":\n");
    LineReader lines(each->text);
    while (const auto line = lines.next()) {
      out_ += concat(std::string(1, evaluator_.recipe_prefix), *line, "\n");
    }
  }

  void implicit_rules() {
    std::size_t terminal = 0;
    const auto& rules = resolver_.implicit().rules().rules();
    for (const ImplicitRule& rule : rules) {
      Strings targets;
      for (const Pattern& target : rule.source->targets) targets.push_back(target.text());
      out_ += concat("\n", join(targets, " "), rule.source->terminal ? "::" : ":");
      print_prerequisites(rule.source->prerequisites);
      out_ += concat(rule.source->deferred.empty() ? "" : " ", rule.source->deferred, "\n");
      recipe(rule.source->recipe);
      terminal += rule.source->terminal ? 1 : 0;
    }
    out_ += rules.empty() ? "\n# No implicit rules.\n"
                          : concat("\n# ", std::to_string(rules.size()), " implicit rules, ",
                                   std::to_string(terminal), " terminal.\n");
  }

  void files() {
    for (const Name name : database_.mentioned()) graph_.node(name);
    // Adding the rules of one node may add further nodes.
    for (std::size_t i = 0; i < graph_.nodes().size(); ++i) {
      Node& node = graph_.nodes()[i];
      resolver_.add_explicit_rules(node);
      if (!node.has_double_colon_rules()) file(node);
    }
  }

  void file(const Node& node) {
    out_ += '\n';
    if (const Target* target = database_.find_target(node.name)) {
      for (const auto& each : target->variables.all()) {
        variable(*each, concat(node.name.text(), ": "));
      }
    }
    out_ += concat(node.marks.target ? "" : "# Not a target:\n", node.name.text(),
                   node.is_double_colon_rule() ? "::" : ":");
    std::vector<NamedPrerequisite> list;
    for (const Prerequisite& prerequisite : node.prerequisites) {
      list.push_back({prerequisite.node->name, prerequisite.order_only, prerequisite.waits});
    }
    print_prerequisites(list);
    out_ += '\n';
    const auto note = [this](bool applies, std::string_view text) {
      out_ += applies ? concat("#  ", text, "\n") : "";
    };
    note(node.marks.precious, "Precious file (prerequisite of .PRECIOUS).");
    note(node.marks.phony, "Phony target (prerequisite of .PHONY).");
    note(has(evaluator_.options.goals, node.name.text()), "Command line target.");
    note(true, node.searched && !node.marks.phony ? "Implicit rule search has been done."
                                                  : "Implicit rule search has not been done.");
    note(static_cast<bool>(node.stem),
         concat("Implicit/static pattern stem: '", node.stem.text(), "'"));
    note(node.marks.intermediate, "File is an intermediate prerequisite.");
    note(node.marks.not_intermediate, "File is a prerequisite of .NOTINTERMEDIATE.");
    note(node.marks.secondary, "File is secondary (prerequisite of .SECONDARY).");
    std::string siblings = "Also makes:";
    for (const Node* sibling : node.siblings) siblings += concat(" ", sibling->name.text());
    note(!node.siblings.empty(), siblings);
    note(true, is_updated_(node) ? "File has been updated." : "File has not been updated.");
    recipe(node.recipe);
  }

  void search_paths() {
    for (const SearchPath& path : database_.search_paths) {
      out_ += concat("\nvpath ", path.pattern.text(), " ", join(path.directories, ":"), "\n");
    }
    if (database_.search_paths.empty()) out_ += "\n# No 'vpath' search paths.\n";
    const std::string general = evaluator_.value_of(Name("VPATH"));
    out_ += general.empty()
                ? "\n# No general ('VPATH' variable) search path.\n"
                : concat("\n# General ('VPATH' variable) search path:\n# ", general, "\n");
  }

  Evaluator& evaluator_;
  Resolver& resolver_;
  const IsUpdated& is_updated_;
  Database& database_;
  Graph& graph_;
  std::string out_;
};

}  // namespace

void DebugOutput::reading_began(Session& session) {
  const int restarts = session.setup.invocation.restarts;
  if (topics_.basic && restarts > 0) {
    console_.print(concat("Re-executing[", std::to_string(restarts), "]"));
  }
  if (debug_topics(session.options).basic) console_.print("Reading makefiles...");
}

void DebugOutput::session_prepared(Session& session) {
  evaluator_ = &session.evaluator;
  topics_ = debug_topics(session.options);
}

void DebugOutput::remaking_makefiles_began() {
  if (topics_.basic) console_.print("Updating makefiles....");
  shows_targets_ = topics_.makefiles;
}

void DebugOutput::goals_began(std::span<Node* const> /*goals*/) {
  if (topics_.basic) console_.print("Updating goal targets....");
  shows_targets_ = topics_.basic;
}

void DebugOutput::target_reached(Node& node, TargetEvent event, std::size_t depth) {
  if (!shows_targets_) return;
  const Wording wording = wording_of(event);
  if (wording.before_name.empty() || (wording.is_verbose && !topics_.verbose)) return;
  const std::string indentation(depth > 0 ? 2 * (depth - 1) : 0, ' ');
  console_.print(concat(indentation, wording.before_name, node.name.text(), wording.after_name));
}

void DebugOutput::recipe_expanded(const Job& job) {
  if (!topics_.why) return;
  std::string reasons;
  if (job.reason.kind == RebuildReason::Kind::phony) {
    reasons = "target is .PHONY";
  } else if (job.reason.kind == RebuildReason::Kind::missing) {
    reasons = "target does not exist";
  } else {
    evaluator_->expand_variable(Name("?"), reasons);  // Make lists all that are newer.
  }
  console_.print(concat(job.node->recipe->location.str_or_builtin(), ": update target '",
                        job.name.text(),
                        "' due to: ", reasons.empty() ? "unknown reasons" : reasons));
}

void DebugOutput::process_started(const Job& job, int pid) {
  if (!topics_.jobs) return;
  console_.print(
      concat("Putting child (", job.name.text(), ") PID ", std::to_string(pid), " on the chain."));
}

void DebugOutput::process_ended(int pid, const ExitStatus& status) {
  if (!topics_.jobs) return;
  console_.print(concat("Reaping ", status.succeeded() ? "winning" : "losing", " child PID ",
                        std::to_string(pid)));
}

std::string format_database(Evaluator& evaluator, Resolver& resolver, const IsUpdated& is_updated,
                            Time now) {
  return Printer(evaluator, resolver, is_updated).print(now);
}

void print_database(Session& session) {
  const IsUpdated is_updated = [&session](const Node& node) {
    return session.builder().is_done(node);
  };
  session.context.console.write(
      Stream::out, format_database(session.evaluator, session.resolver, is_updated, wall_clock()));
}

}  // namespace mk2ninja
