// Operators of our own, for graphs that run on the processor. Their domain is `tailgauge`.
#pragma once
#include <functional>
#include <initializer_list>

#include "arrays.h"
#include "onnxruntime.h"

namespace tailgauge {

template <typename T>
struct Tensor {
  T* data;
  std::vector<int64_t> dims;
  size_t operator[](size_t axis) const { return static_cast<size_t>(dims[axis]); }
};

// One run of a node.
class Node {
 public:
  Node(ort::KernelContext* context, const std::vector<float>& attributes) : attributes(attributes), context_(context) {}

  // In the order in which the operator lists them.
  const std::vector<float>& attributes;

  static constexpr size_t kAny = SIZE_MAX;

  // Throws unless it has this shape.
  template <typename T = float>
  Tensor<const T> input(size_t index, std::initializer_list<size_t> shape) const {
    const ort::Value* value = ort::KernelContext_GetInput(context_, index);
    return {static_cast<const T*>(ort::GetTensorMutableData(value)), dimsOf(value, shape)};
  }

  template <typename T = float>
  T* output(size_t index, const std::vector<int64_t>& dims) const {
    return static_cast<T*>(
        ort::GetTensorMutableData(ort::KernelContext_GetOutput(context_, index, dims.data(), dims.size())));
  }

  // Calls work(0) … work(count - 1) on the session's threads.
  void parallelFor(size_t count, size_t elementsEach, const std::function<void(size_t)>& work) const;

 private:
  static std::vector<int64_t> dimsOf(const ort::Value* value, std::initializer_list<size_t> shape);

  ort::KernelContext* context_;
};

struct Operator {
  const char* name;
  std::vector<ort::ElementType> inputs, outputs;
  // All are floats.
  std::vector<const char*> attributes;
  void (*compute)(const Node&);
};

Operator pagedAttention();
Operator roundRows();
Operator scaleSums();

ort::Domain* ownOperators();

}  // namespace tailgauge
