// Paged attention, softmax(softCap(scale·q·Kᵀ) + mask)·V, in which each row reads the keys and values that it sees
// where they lie. The prompt's are the same for all rows, so the runtime's own products score and mix those.
// src-main/inference/graph/attention.ts gives the same in standard operators, and the shapes.
#include <algorithm>
#include <cmath>

#include "operators.h"
#include "processor.h"

namespace tailgauge {
namespace {

// What one row sees. Its keys and values leave out the prompt's.
struct Seen {
  std::vector<const float*> keys, values;
  std::vector<float> scores;  // [heads, columns] Of those keys, and then of the prompt's.
  std::vector<float> hidden;  // [columns]
};

size_t roundedUp(size_t count, size_t step) { return (count + step - 1) / step * step; }

void attend(const Node& node) {
  constexpr size_t kAny = Node::kAny;
  const float scale = node.attributes[0], softCap = node.attributes[1], span = node.attributes[2];
  const auto promptScores = node.input(0, {kAny, kAny, kAny, kAny});
  const size_t groups = promptScores[0], heads = groups * promptScores[1];
  const size_t rows = promptScores[2], prompt = promptScores[3];
  const auto queries = node.input(1, {rows, heads, kAny});
  const Heads shape{groups, promptScores[1], queries[2]};
  const size_t width = groups * shape.size;
  const auto keys = node.input(2, {rows, groups, shape.size}), values = node.input(3, {rows, groups, shape.size});
  const auto pastKeys = node.input(4, {kAny, shape.size}), pastValues = node.input(5, {pastKeys[0], shape.size});
  const auto entries = node.input<int32_t>(6, {rows, 1, kAny});
  const size_t positions = entries[2];
  const auto distance = node.input(7, {rows, prompt + rows + positions});
  require(width > 0, "attention needs a head");
  const auto isHeld = [&](int32_t entry) { return static_cast<size_t>(entry) < pastKeys[0] / groups; };
  require(std::all_of(entries.data, entries.data + rows * positions, isHeld), "entries is out of range");

  float* promptWeights = node.output(0, promptScores.dims);
  float* mixed = node.output(1, queries.dims);
  const Kernels& kernel = kernels();
  node.parallelFor(rows, heads * (prompt + positions * shape.size), [&](size_t row) {
    thread_local Seen seen;
    seen.keys.clear();
    seen.values.clear();
    const float* behind = distance.data + row * distance[1];
    const auto see = [&](const Tensor<const float>& key, const Tensor<const float>& value, size_t entry) {
      seen.keys.push_back(key.data + entry * width);
      seen.values.push_back(value.data + entry * width);
    };
    for (size_t i = 0; i < positions; i++)
      if (behind[prompt + rows + i] < span) see(pastKeys, pastValues, entries.data[row * positions + i]);
    for (size_t i = 0; i < rows; i++)
      if (behind[prompt + i] < span) see(keys, values, i);

    const size_t count = seen.keys.size(), start = roundedUp(count, kKeys), columns = roundedUp(start + prompt, kLanes);
    seen.hidden.assign(columns, 1);
    std::fill_n(seen.hidden.begin(), count, 0.0f);
    for (size_t i = 0; i < prompt; i++) seen.hidden[start + i] = !(behind[i] < span);
    seen.scores.resize(heads * columns);
    const Scores scores{seen.scores.data(), columns};

    kernel.score(scores, queries.data + row * heads * shape.size, seen.keys.data(), shape, scale, count);
    for (size_t head = 0; head < heads; head++) {
      float* own = scores.data + head * columns;
      for (size_t i = 0; softCap && i < count; i++) own[i] = softCap * std::tanh(own[i] / softCap);
      std::copy_n(promptScores.data + (head * rows + row) * prompt, prompt, own + start);
      kernel.maskedSoftmax(own, seen.hidden.data(), columns);
      std::copy_n(own + start, prompt, promptWeights + (head * rows + row) * prompt);
    }
    kernel.mix(mixed + row * heads * shape.size, scores, seen.values.data(), shape, count);
  });
}

}  // namespace

Operator pagedAttention() {
  using ort::kFloat;
  return {"PagedAttention",
          {kFloat, kFloat, kFloat, kFloat, kFloat, kFloat, ort::kInt32, kFloat},
          {kFloat, kFloat},
          {"scale", "softCap", "span"},
          attend};
}

}  // namespace tailgauge
