#include "host/spectral/space.hpp"

#include <cmath>

namespace hyperball::spectral {

Held Space::make() const {
  if (device_ == nullptr) return hold(Vector(size_));
  Held held;
  held.device_ = device_->take();
  held.data_ = held.device_.get();
  return held;
}

Held Space::hold(Vector x) const {
  Held held = view(x);
  if (device_ == nullptr) held.host_ = std::move(x);
  return held;
}

Held Space::view(const Vector& x) const {
  Held held;
  if (x.empty()) return held;
  if (device_ == nullptr) {
    held.data_ = const_cast<double*>(x.data());
  } else {
    held = make();
    device_->put(x.data(), held.data_);
  }
  return held;
}

Vector Space::release(Held x) const {
  if (device_ == nullptr) return std::move(x.host_);
  Vector copy(size_);
  device_->get(x.data_, copy.data());
  return copy;
}

double Space::normalize(const Held& x) const {
  const double norm = std::sqrt(run(steps::Dot{{}, x.data(), x.data()})[0]);
  if (norm > 0) scale(x, 1 / norm);
  return norm;
}

void scale(Vector& x, double factor) {
  const Space host(x.size());
  host.scale(host.view(x), factor);
}

double normalize(Vector& x) {
  const Space host(x.size());
  return host.normalize(host.view(x));
}

}  // namespace hyperball::spectral
