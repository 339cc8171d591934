// An unbiased sample of a matrix's columns.
#include <algorithm>
#include <cmath>

#include "arguments.h"
#include "passes.h"
#include "processor.h"

namespace tailgauge {
namespace {

std::vector<float> columnLengths(Matrix<float> matrix) {
  constexpr size_t kSlice = 4096;
  std::vector<float> lengths(matrix.columns);
  parallelFor((matrix.columns + kSlice - 1) / kSlice, kSlice * matrix.rows, [&](size_t slice) {
    const size_t start = slice * kSlice, size = std::min(kSlice, matrix.columns - start);
    for (size_t row = 0; row < matrix.rows; row++) kernels().addSquares(&lengths[start], matrix[row] + start, size);
  });
  for (float& length : lengths) length = std::sqrt(length);
  return lengths;
}

// The length from which on a column is certain, such that the chances, length / this, add up to about `count`.
double certainFrom(const std::vector<float>& lengths, size_t count) {
  double threshold = INFINITY;
  for (int round = 0; round < 8; round++) {
    double rest = 0;
    size_t certain = 0;
    for (float length : lengths) {
      if (length >= threshold) certain++;
      else rest += length;
    }
    if (certain >= count || rest == 0) break;
    threshold = rest / (count - certain);
  }
  return threshold;
}

}  // namespace

Napi::Value thinColumns(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const auto matrix = arguments.matrix<float>("matrix", arguments.count("columns"));
  const auto lengths = columnLengths(matrix);
  const double threshold = certainFrom(lengths, arguments.count("count"));

  // Systematic sampling: one column wherever the running sum of chances passes a whole number.
  std::vector<int32_t> columns;
  std::vector<float> factors;
  double passed = arguments.number("uniform");
  for (size_t column = 0; column < matrix.columns; column++) {
    // The first is always kept, so that the sample is never empty, and so is a NaN, which must be seen.
    const double chance = column > 0 && lengths[column] < threshold ? lengths[column] / threshold : 1;
    if ((passed += chance) < 1) continue;
    passed -= 1;
    columns.push_back(static_cast<int32_t>(column));
    factors.push_back(static_cast<float>(1 / chance));
  }

  auto chosen = Napi::Int32Array::New(call.Env(), columns.size());
  auto values = Napi::Float32Array::New(call.Env(), matrix.rows * columns.size());
  std::copy(columns.begin(), columns.end(), chosen.Data());
  const Matrix<float> thin{values.Data(), matrix.rows, columns.size()};
  parallelFor(matrix.rows, matrix.columns, [&](size_t row) {
    for (size_t i = 0; i < thin.columns; i++) thin[row][i] = matrix[row][columns[i]] * factors[i];
  });

  auto result = Napi::Object::New(call.Env());
  result.Set("chosen", chosen);
  result.Set("values", values);
  return result;
}

}  // namespace tailgauge
