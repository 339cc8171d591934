// ONNX Runtime's sessions, and arrays that stay on a session's device from one run to the next.
#include <algorithm>
#include <cstring>

#include "arguments.h"
#include "onnxruntime.h"
#include "operators.h"
#include "passes.h"

namespace tailgauge {
namespace {

struct Strings {
  std::vector<std::string> values;
  std::vector<const char*> pointers;

  explicit Strings(Napi::Value list) {
    require(list.IsArray(), "expected a list of names");
    const auto array = list.As<Napi::Array>();
    for (uint32_t i = 0, count = array.Length(); i < count; i++) values.push_back(array.Get(i).ToString());
    for (const std::string& value : values) pointers.push_back(value.c_str());
  }
};

struct Settings {
  Strings keys, values;

  explicit Settings(const Arguments& arguments, const char* name)
      : keys(ofObject("keys", arguments[name])), values(ofObject("values", arguments[name])) {}

  static Napi::Value ofObject(const char* part, Napi::Value object) {
    return object.Env().Global().Get("Object").ToObject().Get(part).As<Napi::Function>().Call({object});
  }
};

struct Session {
  static constexpr napi_type_tag kTag = {0x7461696c67617567, 1};
  ort::OwnedSession loaded;
  Strings inputs;

  explicit Session(Napi::Value inputNames) : inputs(inputNames) {}
};

// Its members are released last first.
struct DeviceArray {
  static constexpr napi_type_tag kTag = {0x7461696c67617567, 2};
  std::shared_ptr<Session> session;
  ort::OwnedAllocator allocator;
  ort::OwnedValue value;
  size_t length;
};

// JavaScript holds a handle. `dispose` empties it, so that a later use is an error and not a fault.
template <typename T>
Napi::Value handleOf(Napi::Env env, std::shared_ptr<T> held) {
  auto handle = Napi::External<std::shared_ptr<T>>::New(env, new std::shared_ptr<T>(std::move(held)),
                                                        [](Napi::Env, std::shared_ptr<T>* own) { delete own; });
  handle.TypeTag(&T::kTag);
  return handle;
}

template <typename T>
std::shared_ptr<T>* behind(Napi::Value value) {
  if (!value.IsExternal()) return nullptr;
  const auto handle = value.As<Napi::External<std::shared_ptr<T>>>();
  return handle.CheckTypeTag(&T::kTag) ? handle.Data() : nullptr;
}

template <typename T>
const std::shared_ptr<T>& held(Napi::Value value) {
  const auto* found = behind<T>(value);
  require(found && *found, "a session or an array on a device is of the wrong kind, or has been released");
  return *found;
}

void appendProvider(ort::Options* options, const std::string& name, const Settings& settings) {
  const auto &keys = settings.keys.pointers, &values = settings.values.pointers;
  if (name == "CPU") return;
  if (name == "DML") {
    const auto append = ort::exported("OrtSessionOptionsAppendExecutionProvider_DML");
    return ort::check(reinterpret_cast<ort::Status* (*)(ort::Options*, int)>(append)(options, 0));
  }
  if (name != "CUDA")
    return ort::SessionOptionsAppendExecutionProvider(options, name.c_str(), keys.data(), values.data(), keys.size());
  const ort::OwnedCudaOptions cuda(ort::CreateCUDAProviderOptions());
  ort::UpdateCUDAProviderOptions(cuda.get(), keys.data(), values.data(), keys.size());
  ort::SessionOptionsAppendExecutionProvider_CUDA_V2(options, cuda.get());
}

// A view of a tensor's `data`, which may be longer than its `dims` only on a device.
ort::OwnedValue viewOf(Napi::Value tensor, const std::string& name) {
  if (!tensor.IsObject()) throw std::invalid_argument(name + " was not fed");
  const Napi::Value data = tensor.As<Napi::Object>().Get("data"), dims = tensor.As<Napi::Object>().Get("dims");
  require(dims.IsArray(), "a tensor has no dims");
  std::vector<int64_t> shape(dims.As<Napi::Array>().Length());
  double count = 1;
  for (uint32_t i = 0; i < shape.size(); i++) {
    shape[i] = dims.As<Napi::Array>().Get(i).ToNumber().Int64Value();
    count *= static_cast<double>(shape[i]);
  }
  const auto view = [&](const ort::MemoryInfo* memory, void* start, ort::ElementType type, bool fits) {
    if (!fits || count < 0) throw std::invalid_argument(name + " does not have as many elements as its dims say");
    const size_t bytes = (type == ort::kBool ? 1 : 4) * static_cast<size_t>(count);
    return ort::OwnedValue(ort::CreateTensorWithDataAsOrtValue(memory, start, bytes, shape.data(), shape.size(), type));
  };

  if (!data.IsTypedArray()) {
    const DeviceArray& array = *held<DeviceArray>(data);
    const ort::Value* whole = array.value.get();
    return view(ort::GetTensorMemoryInfo(whole), ort::GetTensorMutableData(whole), ort::kFloat, count <= array.length);
  }
  napi_typedarray_type type;
  size_t length;
  void* start;
  napi_get_typedarray_info(data.Env(), data, &type, &length, &start, nullptr, nullptr);
  if (type == napi_uint8_array) return view(ort::hostMemory(), start, ort::kBool, count == length);
  require(type == napi_float32_array || type == napi_int32_array, "a tensor must be float32, int32 or bool");
  return view(ort::hostMemory(), start, type == napi_int32_array ? ort::kInt32 : ort::kFloat, count == length);
}

Napi::Value copyOf(Napi::Env env, const ort::Value* value) {
  const ort::OwnedShape shape(ort::GetTensorTypeAndShape(value));
  require(ort::GetTensorElementType(shape.get()) == ort::kFloat, "an output must be float32");
  const size_t length = ort::GetTensorShapeElementCount(shape.get());
  auto copy = Napi::Float32Array::New(env, length);
  if (length) std::memcpy(copy.Data(), ort::GetTensorMutableData(value), length * sizeof(float));
  return copy;
}

}  // namespace

Napi::Value loadRuntime(const Napi::CallbackInfo& call) {
  return Napi::String::New(call.Env(), ort::load(Arguments(call).text("library")));
}

Napi::Value createSession(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const ort::OwnedOptions options(ort::CreateSessionOptions());
  ort::SetSessionLogSeverityLevel(options.get(), ort::kError);
  ort::SetIntraOpNumThreads(options.get(), static_cast<int>(arguments.count("threads")));
  // The number of rows changes from run to run, so a planned layout is never used twice.
  ort::DisableMemPattern(options.get());
  ort::AddCustomOpDomain(options.get(), ownOperators());
  const Settings config(arguments, "config");
  for (size_t i = 0; i < config.keys.pointers.size(); i++)
    ort::AddSessionConfigEntry(options.get(), config.keys.pointers[i], config.values.pointers.at(i));
  appendProvider(options.get(), arguments.text("provider"), Settings(arguments, "providerOptions"));

  const auto model = arguments.array<uint8_t>("model");
  const auto session = std::make_shared<Session>(arguments["inputs"]);
  session->loaded.reset(ort::CreateSessionFromArray(ort::environment(), model.data, model.size, options.get()));
  return handleOf(call.Env(), session);
}

Napi::Value runSession(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const Session& session = *held<Session>(arguments["session"]);
  const Strings wanted(arguments["outputs"]);
  const Napi::Object feeds = arguments["feeds"].ToObject(), into = arguments["into"].ToObject();

  std::vector<ort::OwnedValue> owned;
  std::vector<const ort::Value*> inputs;
  for (uint32_t i = 0; i < session.inputs.values.size(); i++)
    inputs.push_back(owned.emplace_back(viewOf(feeds.Get(i), session.inputs.values[i])).get());
  std::vector<ort::Value*> outputs;
  for (const std::string& name : wanted.values)
    outputs.push_back(into.Has(name) ? owned.emplace_back(viewOf(into.Get(name), name)).get() : nullptr);
  const std::vector<ort::Value*> given = outputs;

  ort::Run(session.loaded.get(), nullptr, session.inputs.pointers.data(), inputs.data(), inputs.size(),
           wanted.pointers.data(), outputs.size(), outputs.data());
  for (size_t i = 0; i < outputs.size(); i++)
    if (!given[i]) owned.emplace_back(outputs[i]);
  auto results = Napi::Object::New(call.Env());
  for (size_t i = 0; i < outputs.size(); i++)
    if (!given[i]) results.Set(wanted.values[i], copyOf(call.Env(), outputs[i]));
  return results;
}

Napi::Value allocate(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const auto array = std::make_shared<DeviceArray>();
  array->session = held<Session>(arguments["session"]);
  array->length = arguments.count("length");

  const auto& names = array->session->inputs.values;
  const size_t input = std::find(names.begin(), names.end(), arguments.text("input")) - names.begin();
  require(input < names.size(), "the session has no such input");
  std::vector<const ort::MemoryInfo*> places(names.size());
  ort::SessionGetMemoryInfoForInputs(array->session->loaded.get(), places.data(), places.size());
  array->allocator.reset(ort::CreateAllocator(array->session->loaded.get(), places[input]));
  const int64_t length = array->length;
  array->value.reset(ort::CreateTensorAsOrtValue(array->allocator.get(), &length, 1, ort::kFloat));
  return handleOf(call.Env(), array);
}

Napi::Value memoryOf(const Napi::CallbackInfo& call) {
  const ort::Value* value = held<DeviceArray>(call[0])->value.get();
  return Napi::String::New(call.Env(), ort::MemoryInfoGetName(ort::GetTensorMemoryInfo(value)));
}

Napi::Value dispose(const Napi::CallbackInfo& call) {
  if (auto* session = behind<Session>(call[0])) session->reset();
  if (auto* array = behind<DeviceArray>(call[0])) array->reset();
  return call.Env().Undefined();
}

}  // namespace tailgauge
