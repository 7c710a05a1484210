"""Holds the source to the rules of CONTRIBUTING.md's map."""

import graphlib
import re
import unittest

from harness import ROOT

SOURCES = {
    path.relative_to(ROOT): re.sub(r"(?m)(^|\s)//.*", "", path.read_text(encoding="utf-8"))
    for top in ("host", "kernels")
    for path in (ROOT / top).rglob("*")
    if path.suffix in (".cpp", ".hpp", ".cu", ".cuh")
}


def files_with(pattern):
    return {str(path) for path, text in SOURCES.items() if re.search(pattern, text)}


class Tests(unittest.TestCase):
    def test_no_folders_need_each_other(self):
        needs = {}
        for path, text in SOURCES.items():
            folders = re.findall(r'#include "((?:host|kernels)/.*)/[^/]*"', text)
            needs.setdefault(str(path.parent), set()).update(set(folders) - {str(path.parent)})
        self.assertIn("kernels/balls", needs["host/engine"])
        graphlib.TopologicalSorter(needs).prepare()

    def test_the_families_of_measures_do_not_reach_up_to_the_analyses(self):
        callers = {
            path.split("/")[1] for path in files_with(r'#include "hyperball/(centrality|distances|report)\.hpp"')
        }
        self.assertIn("analysis", callers)
        self.assertLessEqual(callers, {"analysis", "settings", "report", "cli"})

    def test_only_the_counters_and_their_vector_forms_name_a_counter(self):
        types = re.search(r"using Counters = std::variant<(.*)>", "".join(SOURCES.values()))[1].replace(", ", "|")
        named = files_with(rf'\b({types})\b|(CounterType::|")({types.lower()})\b(?! )')
        outside = {path for path in named if not path.startswith("kernels/counters/")}
        # Searches ask for the exact counter, or go by its name; they never ask which counter they have.
        searches = {
            "host/engine/source_search.cpp",
            "host/engine/shortcuts.cpp",
            "host/analysis/by_searches.cpp",
            "host/engine/heavy_nodes.cpp",
        }
        self.assertEqual(outside, {"kernels/cpu/balls/counters-inl.hpp", "kernels/cuda/balls/forms.cuh", *searches})

    def test_only_the_command_spells_flags(self):
        spelling = {path for path in files_with(r'".*--[a-z]') if not path.startswith("host/cli/")}
        # Help texts, CSS variables, and the options as a checkpoint file holds them.
        self.assertLessEqual(
            spelling, {"host/settings/options.cpp", "host/report/style.hpp", "host/engine/ball_job_pauses.cpp"}
        )
        self.assertIn("host/settings/options.cpp", spelling)

    def test_the_docs_name_files_that_exist(self):
        everything = [str(path) for top in ("host", "kernels", "include", "tests") for path in (ROOT / top).rglob("*")]
        for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
            named = re.findall(
                r"[`(]((?:host|kernels|tests)/[\w/.-]+|[\w/-]+\.(?:[ch]pp|cuh?))[`)]", page.read_text("utf-8")
            )
            for name in named:
                with self.subTest(page=page.name, name=name):
                    self.assertTrue(any(path.endswith("/" + name.rstrip("/")) for path in everything))
