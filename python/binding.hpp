// What the files of the module hyperball._core share: arrays, text, and the job that runs the library's calls.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "hyperball/settings.hpp"
#include "kernels/common/no_copy.hpp"

namespace nb = nanobind;

/// In the order of `ColumnKind`.
inline constexpr const char* kind_names[] = {"real", "length", "whole", "node"};

namespace hyperball {

template <class T>
using Input = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class T>
std::span<const T> view(const Input<T>& array) {
  return {array.data(), array.size()};
}

template <class T>
std::vector<T> copy(const Input<T>& array) {
  return {array.data(), array.data() + array.size()};
}

/// The array takes over the vector's memory.
template <class T>
nb::object to_numpy(std::vector<T> values) {
  values.reserve(1);
  auto* kept = new std::vector<T>(std::move(values));
  const nb::capsule owner(kept, [](void* vector) noexcept { delete static_cast<std::vector<T>*>(vector); });
  return nb::cast(nb::ndarray<nb::numpy, T, nb::ndim<1>>(kept->data(), {kept->size()}, owner));
}

/// Paths and labels need not be UTF-8, so they come in as bytes.
inline std::string from_bytes(const nb::bytes& text) { return {text.c_str(), text.size()}; }

inline std::vector<std::string> from_bytes(const std::vector<nb::bytes>& list) {
  std::vector<std::string> texts;
  texts.reserve(list.size());
  for (const nb::bytes& text : list) texts.emplace_back(text.c_str(), text.size());
  return texts;
}

/// A dictionary from keys and values in turn.
template <class Value, class... Rest>
nb::dict with(nb::dict fields, const char* key, const Value& value, const Rest&... rest) {
  fields[key] = value;
  if constexpr (sizeof...(rest) > 0) with(fields, rest...);
  return fields;
}

inline std::string as_keyword(std::string option) {
  std::replace(option.begin(), option.end(), '-', '_');
  return "`" + option + "`";
}

/// One call from Python: its options and its callbacks.
class Job : NoCopy {
 public:
  /// `notice` also hears whether a line bears on the results, or else on the machine.
  Job(nb::object progress, nb::object notice) : progress_(std::move(progress)), notice_(std::move(notice)) {
    const auto telling = [this](bool of_results) {
      return [this, of_results](std::string_view line) {
        const nb::gil_scoped_acquire gil;
        notice_(line, of_results);
      };
    };
    settings.context.on_notice = telling(true);
    settings.context.on_machine_notice = telling(false);
    settings.context.spelling = as_keyword;
    settings.context.should_stop = [this] { return stopped.load(); };
    if (progress_.is_none()) return;
    settings.context.on_progress = [this](const Progress& state) {
      const nb::gil_scoped_acquire gil;
      progress_(state.phase, state.round, state.changing, state.done, state.detail);
    };
  }

  /// Calls `work(settings)` without the GIL.
  template <class Work>
  auto run(const Work& work) {
    const nb::gil_scoped_release released;
    return work(settings);
  }

  Settings settings;
  std::atomic<bool> stopped = false;

 private:
  nb::object progress_;
  nb::object notice_;
};

/// Saving, converting and generating graphs, and tables of results.
void bind_files(nb::module_& module, nb::class_<Job>& job, nb::class_<Graph>& graph);
/// Plans, devices and the self-test.
void bind_machine(nb::class_<Job>& job);

}  // namespace hyperball
