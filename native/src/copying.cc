// Moves many short runs of floats at once, as a KV cache needs.
#include <algorithm>
#include <cstring>

#include "arguments.h"
#include "passes.h"
#include "processor.h"

namespace tailgauge {

Napi::Value copyRuns(const Napi::CallbackInfo& call) {
  constexpr size_t kRunsAtOnce = 64;
  const Arguments arguments(call);
  const auto into = arguments.array<float>("into"), from = arguments.array<float>("from");
  const auto runs = arguments.matrix<int32_t>("runs", 3);
  size_t total = 0;
  for (size_t i = 0; i < runs.rows; i++) {
    const int64_t to = runs[i][0], start = runs[i][1], size = runs[i][2];
    const bool fits = std::min({to, start, size}) >= 0 && to + size <= static_cast<int64_t>(into.size) &&
                      start + size <= static_cast<int64_t>(from.size);
    if (!fits) throw std::invalid_argument("runs is out of range");
    total += size;
  }
  const size_t parts = (runs.rows + kRunsAtOnce - 1) / kRunsAtOnce;
  if (total == 0) return call.Env().Undefined();
  parallelFor(parts, total / parts, [&](size_t part) {
    for (size_t i = part * kRunsAtOnce; i < std::min(runs.rows, (part + 1) * kRunsAtOnce); i++) {
      std::memmove(into.data + runs[i][0], from.data + runs[i][1], runs[i][2] * sizeof(float));
    }
  });
  return call.Env().Undefined();
}

}  // namespace tailgauge
