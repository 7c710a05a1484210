// The device's copy of the score columns.
#pragma once

#include <cstddef>
#include <vector>

#include "kernels/balls/scores.hpp"
#include "kernels/cuda/runtime/runtime.hpp"

namespace hyperball::cuda {

class DeviceScores {
 public:
  DeviceScores(const Scores& host, std::size_t nodes) : device_(host) {
    device_.for_columns([&](double*& column) {
      columns_.push_back({column, DeviceArray<double>(nodes)});
      column = columns_.back().device.data();
    });
  }

  void use_shares(const float* on_device) { device_.shares = on_device; }
  [[nodiscard]] const Scores& on_device() const { return device_; }

  void clear(const Stream& stream) const {
    for (const Column& column : columns_) stream.zero(column.device);
  }
  void push(const Stream& stream) const {
    for (const auto& [host, device] : columns_) stream.upload(device.data(), host, device.size());
    stream.finish();
  }
  void pull(const Stream& stream) const {
    for (const auto& [host, device] : columns_) stream.download(host, device.data(), device.size());
    stream.finish();
  }

 private:
  struct Column {
    double* host;
    DeviceArray<double> device;
  };

  Scores device_;
  std::vector<Column> columns_;
};

}  // namespace hyperball::cuda
