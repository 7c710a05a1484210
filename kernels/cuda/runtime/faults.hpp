// The ways in which a GPU lets a job down. Each is a reason to go on without it.
#pragma once

#include "hyperball/error.hpp"

namespace hyperball::cuda {

/// A call or a kernel has failed.
class GpuFault : public Error {
 public:
  using Error::Error;
};

/// The device has less memory than it seemed to have.
class OutOfGpuMemory : public GpuFault {
 public:
  using GpuFault::GpuFault;
};

/// The host has checked a result and found it wrong, so those before it are in doubt too.
class WrongResult : public GpuFault {
 public:
  using GpuFault::GpuFault;
};

}  // namespace hyperball::cuda
