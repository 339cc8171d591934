#include "arguments.h"
#include "passes.h"
#include "processor.h"

namespace tailgauge {
namespace {

Napi::Value instructionSets(const Napi::CallbackInfo& call) {
  auto names = Napi::Array::New(call.Env());
  for (const Kernels* supported : supportedKernels()) names.Set(names.Length(), supported->name);
  return names;
}

Napi::Value largestLevel(const Napi::CallbackInfo& call) {
  return Napi::Number::New(call.Env(), largestByteWeight());
}

Napi::Value configureProcessor(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  configure(arguments.text("instructionSet"), arguments.count("threads"));
  return call.Env().Undefined();
}

}  // namespace

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  const auto add = [&](const char* name, Napi::Value (*function)(const Napi::CallbackInfo&)) {
    exports.Set(name, Napi::Function::New(env, function, name));
  };
  add("instructionSets", instructionSets);
  add("largestLevel", largestLevel);
  add("configure", configureProcessor);
  add("logSoftmax", logSoftmax);
  add("topThresholds", topThresholds);
  add("keepFrom", keepFrom);
  add("likeliest", likeliest);
  add("placesFrom", placesFrom);
  add("classMasses", classMasses);
  add("addChances", addChances);
  add("draw", draw);
  add("objectiveGradient", objectiveGradient);
  add("thinColumns", thinColumns);
  add("squaresByInput", squaresByInput);
  add("quantise", quantise);
  add("addScaled", addScaled);
  add("copyRuns", copyRuns);
  add("floatsBeforeLine", floatsBeforeLine);
  add("adamW", adamW);
  add("loadRuntime", loadRuntime);
  add("createSession", createSession);
  add("runSession", runSession);
  add("allocate", allocate);
  add("memoryOf", memoryOf);
  add("dispose", dispose);
  return exports;
}

NODE_API_MODULE(tailgauge, initialise)

}  // namespace tailgauge
