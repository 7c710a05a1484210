// hyperball manual and hyperball completion. Both are written from the table of commands and options.

#include <algorithm>

#include "host/analysis/measures.hpp"
#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/cli/session.hpp"

namespace hyperball::cli {
namespace {

std::string with_each(std::string_view text, char old, std::string_view replacement) {
  std::string result;
  for (const char& letter : text) result += letter == old ? replacement : std::string_view(&letter, 1);
  return result;
}

std::string measure_names(std::string_view separator) {
  std::string names;
  for (const MeasureFacts& row : measure_table()) names.append(names.empty() ? "" : separator) += row.name;
  return names;
}

std::string roff(std::string_view text) { return "\\&" + with_each(with_each(text, '\\', "\\e"), '-', "\\-"); }

std::string manual_entry(const OptionInfo& option) {
  const char letter = letter_of(option.name);
  return fmt::format(".TP\n\\fB{}\\-\\-{}\\fR \\fI{}\\fR\n{}\n",
                     letter != 0 ? fmt::format("\\-{}, ", letter) : "", with_each(option.name, '-', "\\-"),
                     roff(option.value), roff(option.help));
}

std::string manual_page() {
  std::string page = fmt::format(
      ".TH HYPERBALL 1 \"\" \"hyperball {}\" \"User Commands\"\n.nh\n.ad l\n"
      ".SH NAME\nhyperball \\- centralities and distance distributions of very large graphs\n.SH SYNOPSIS\n",
      version());
  for (const Command& command : all_commands())
    page += fmt::format("\\fBhyperball {}\\fR \\fI{}\\fR\n.br\n", command.name, roff(command.operands));
  page +=
      ".SH DESCRIPTION\n\\fIGRAPH\\fR is a file, part files, a folder of parts, a WebGraph basename, or \\- "
      "for standard input.\nResults go to standard output or \\fB\\-o\\fR; progress, notices and a summary go "
      "to standard error.\nAn output file appears whole or not at all.\n.SH COMMANDS\n";
  for (const Command& command : all_commands()) {
    page += fmt::format(".SS {}\n{}.\n", command.name, roff(command.summary));
    std::string groups;
    for (const OptionGroup group : command.groups)
      groups += fmt::format("{}{}", groups.empty() ? "" : ", ", title_of(group));
    if (!groups.empty()) page += fmt::format("It also takes the options under: {}.\n", groups);
    page += fmt::format(".PP\n.RS\n{}\n.RE\n", roff(command.example));
    for (const OptionInfo& option : command.own) page += manual_entry(option);
  }
  page += ".SH OPTIONS\n";
  std::string_view title;
  for (const OptionInfo& option : all_options()) {
    if (title != title_of(option.group)) page += fmt::format(".SS {}\n", title = title_of(option.group));
    page += manual_entry(option);
  }
  return page +
         fmt::format(
             ".SH MEASURES\n{}.\n.SH EXIT STATUS\n0 on success, 2 for a wrong command line, 1 for any other "
             "failure.\n.SH SEE ALSO\nThe pages in share/doc/hyperball define the measures and the formats.\n",
             measure_names(", "));
}

/// The words that a value can be, separated by blanks, if they are known. Placeholders are upper case.
std::string choices_in(std::string_view value) {
  std::string words;
  if (value.find('|') == std::string_view::npos) return words;
  for (const std::string_view word : split_at(value, '|')) {
    if (std::none_of(word.begin(), word.end(), [](char letter) { return letter >= 'A' && letter <= 'Z'; }))
      words += fmt::format("{}{}", words.empty() ? "" : " ", word);
  }
  return words;
}

bool names_path(std::string_view value) {
  return value == "FILE" || value == "DIR" || value == "PATH" || value.starts_with("GRAPH");
}

/// With no reply, bash completes the names of files.
std::string bash_completion() {
  std::string commands;
  std::string cases;
  for (const Command& command : all_commands()) {
    commands += fmt::format("{} ", command.name);
    std::string flags = "--help";
    std::string values;
    for (const OptionInfo& option : command.offered()) {
      flags += fmt::format(" --{}", option.name);
      if (option.value.empty()) continue;
      const char letter = letter_of(option.name);
      const std::string action =
          option.name == "measures" ? "words=$measures; kept=${word%\"${word##*,}\"}"
          : names_path(option.value)
              ? "return"
              : fmt::format("words='{}'; compopt +o default 2>/dev/null", choices_in(option.value));
      values += fmt::format("        --{}{}) {} ;;\n", option.name,
                            letter != 0 ? fmt::format("|-{}", letter) : "", action);
    }
    cases += fmt::format(
        "    {})\n      case $before in\n{}        *) if [[ $word == -* ]]; then words='{}'; else words='{}'; "
        "fi ;;\n      esac ;;\n",
        command.name, values, flags, choices_in(command.operands));
  }
  return fmt::format(R"(_hyperball() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD-1]}} words= kept=
  local measures='{}'
  COMPREPLY=()
  # Bash splits --option=value into three words.
  if [[ $word == = ]]; then word=; elif [[ $before == = ]]; then before=${{COMP_WORDS[COMP_CWORD-2]}}; fi
  if ((COMP_CWORD == 1)); then words='{}--help --version'; else case ${{COMP_WORDS[1]}} in
{}  esac; fi
  mapfile -t COMPREPLY < <(compgen -P "$kept" -W "$words" -- "${{word#"$kept"}}")
}}
complete -o default -F _hyperball hyperball
)",
                     measure_names(" "), commands, cases);
}

std::string zsh_action(std::string_view value) {
  if (names_path(value)) return "_files";
  return choices_in(value).empty() ? " " : fmt::format("({})", choices_in(value));
}

std::string zsh_completion() {
  const auto quoted = [](std::string_view text) { return with_each(text, '\'', "'\\''"); };
  std::string commands;
  std::string cases;
  for (const Command& command : all_commands()) {
    commands += fmt::format("  '{}:{}'\n", command.name, quoted(command.summary));
    cases += fmt::format("  {}) _arguments --help", command.name);
    for (const OptionInfo& option : command.offered()) {
      const std::string help = quoted(with_each(option.help, ']', "\\]"));
      const std::string value =
          option.value.empty()
              ? ""
              : ":value:" + (option.name == "measures" ? "_values -s , measure " + measure_names(" ")
                                                       : zsh_action(option.value));
      cases += fmt::format(" \\\n    '*--{}{}[{}]{}'", option.name, value.empty() ? "" : "=", help, value);
      if (const char letter = letter_of(option.name)) cases += fmt::format(" '-{}[{}]{}'", letter, help, value);
    }
    cases += fmt::format(" '*:operand:{}' ;;\n", zsh_action(command.operands));
  }
  return fmt::format(
      "#compdef hyperball\nlocal -a listed=(\n{})\nif ((CURRENT == 2)); then _describe command listed; return; "
      "fi\nshift words\n((CURRENT--))\ncase $words[1] in\n{}esac\n",
      commands, cases);
}

}  // namespace

void run_manual(Session& session) { session.open_output()->write(manual_page()); }

void run_completion(Session& session) {
  const std::vector<std::string>& operands = session.arguments.operands;
  if (operands.size() != 1) throw UsageError("name one shell: bash or zsh");
  constexpr std::string_view shells[] = {"bash", "zsh"};
  if (operands[0] != "bash" && operands[0] != "zsh")
    throw UsageError(unknown_name("shell", operands[0], shells));
  session.open_output()->write(operands[0] == "bash" ? bash_completion() : zsh_completion());
}

}  // namespace hyperball::cli
