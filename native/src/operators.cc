#include "operators.h"

#include <algorithm>
#include <atomic>

namespace tailgauge {
namespace {

// Below this many elements, waking a thread costs more than it saves.
constexpr size_t kElementsPerTask = 1 << 14;

struct Registered : ort::CustomOp {
  Operator described;
};

struct Kernel {
  void (*compute)(const Node&);
  std::vector<float> attributes;
};

const Operator& of(const ort::CustomOp* op) { return static_cast<const Registered*>(op)->described; }

// No exception may pass through the runtime's C API.
template <typename Work>
ort::Status* statusOf(Work work) {
  try {
    work();
    return nullptr;
  } catch (const std::exception& error) {
    return ort::CreateStatus(ort::kInvalidArgument, error.what());
  }
}

const ort::CustomOp* registered(Operator described) {
  using Op = const ort::CustomOp*;
  auto* op = new Registered{{}, std::move(described)};
  op->version = 16;
  op->name = [](Op op) { return of(op).name; };
  op->provider = [](Op) { return "CPUExecutionProvider"; };
  op->inputType = [](Op op, size_t i) { return of(op).inputs[i]; };
  op->inputCount = [](Op op) { return of(op).inputs.size(); };
  op->outputType = [](Op op, size_t i) { return of(op).outputs[i]; };
  op->outputCount = [](Op op) { return of(op).outputs.size(); };
  op->inputIsOptional = op->outputIsOptional = [](Op, size_t) { return 0; };
  op->inputMemory = [](Op, size_t) { return ort::kDefaultMemory; };
  op->destroy = [](void* kernel) { delete static_cast<Kernel*>(kernel); };
  op->create = [](Op op, const void*, const ort::KernelInfo* info, void** kernel) {
    return statusOf([&] {
      std::vector<float> attributes;
      for (const char* name : of(op).attributes) attributes.push_back(ort::KernelInfoGetAttribute_float(info, name));
      *kernel = new Kernel{of(op).compute, attributes};
    });
  };
  op->compute = [](void* own, ort::KernelContext* context) {
    const auto* kernel = static_cast<const Kernel*>(own);
    return statusOf([&] { kernel->compute(Node(context, kernel->attributes)); });
  };
  return op;
}

}  // namespace

ort::Domain* ownOperators() {
  // It must outlive every session, so it is never released.
  static ort::Domain* const domain = [] {
    ort::Domain* own = ort::CreateCustomOpDomain("tailgauge");
    for (const Operator& described : {pagedAttention(), roundRows(), scaleSums()})
      ort::CustomOpDomain_Add(own, registered(described));
    return own;
  }();
  return domain;
}

std::vector<int64_t> Node::dimsOf(const ort::Value* value, std::initializer_list<size_t> shape) {
  const ort::OwnedShape found(ort::GetTensorTypeAndShape(value));
  std::vector<int64_t> dims(ort::GetDimensionsCount(found.get()));
  ort::GetDimensions(found.get(), dims.data(), dims.size());
  const auto fits = [](int64_t size, size_t wanted) { return wanted == kAny || static_cast<size_t>(size) == wanted; };
  require(std::equal(dims.begin(), dims.end(), shape.begin(), shape.end(), fits), "an input has the wrong shape");
  return dims;
}

void Node::parallelFor(size_t count, size_t elementsEach, const std::function<void(size_t)>& work) const {
  const size_t together = 1 + kElementsPerTask / (elementsEach + 1);
  std::atomic<bool> failed{false};
  auto task = [&](size_t index) {
    try {
      for (size_t i = index * together; i < std::min(count, (index + 1) * together); i++) work(i);
    } catch (const std::bad_alloc&) {
      failed = true;
    }
  };
  const auto call = [](void* own, size_t index) { (*static_cast<decltype(task)*>(own))(index); };
  ort::KernelContext_ParallelFor(context_, call, (count + together - 1) / together, 0, &task);
  if (failed) throw std::bad_alloc();
}

}  // namespace tailgauge
