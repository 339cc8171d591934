// What a KV cache needs of memory: to move many short runs of floats at once, and to start on a line of the cache.
#include <algorithm>
#include <cstring>

#include "arguments.h"
#include "passes.h"
#include "processor.h"

namespace tailgauge {

Napi::Value copyRuns(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const auto places = arguments.matrix<int32_t>("places", 2);
  size_t lastInto = 0, lastFrom = 0;
  for (size_t i = 0; i < places.rows; i++) {
    lastInto = std::max(lastInto, static_cast<size_t>(places[i][0]));
    lastFrom = std::max(lastFrom, static_cast<size_t>(places[i][1]));
  }
  std::vector<std::pair<Matrix<float>, Matrix<float>>> pairs;
  for (const Arguments& pair : arguments.list("arrays")) {
    const size_t size = pair.count("size");
    const auto& [into, from] = pairs.emplace_back(pair.matrix<float>("into", size), pair.matrix<float>("from", size));
    require(lastInto < into.rows && lastFrom < from.rows, "places is out of range");
  }
  parallelFor(pairs.size(), pairs.empty() ? 0 : places.rows * pairs[0].first.columns, [&](size_t index) {
    const auto& [into, from] = pairs[index];
    for (size_t i = 0; i < places.rows; i++)
      std::memmove(into[places[i][0]], from[places[i][1]], into.columns * sizeof(float));
  });
  return call.Env().Undefined();
}

Napi::Value floatsBeforeLine(const Napi::CallbackInfo& call) {
  const auto first = reinterpret_cast<uintptr_t>(Arguments(call).array<float>("values").data) / sizeof(float);
  return Napi::Number::New(call.Env(), static_cast<double>((kLanes - first % kLanes) % kLanes));
}

}  // namespace tailgauge
