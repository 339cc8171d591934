// What the addon exports. src-main/inference/runtime/addon.ts documents each call, with its shapes.
#pragma once
#include <napi.h>

namespace tailgauge {

Napi::Value logSoftmax(const Napi::CallbackInfo& call);
Napi::Value topThresholds(const Napi::CallbackInfo& call);
Napi::Value keepFrom(const Napi::CallbackInfo& call);
Napi::Value likeliest(const Napi::CallbackInfo& call);
Napi::Value placesFrom(const Napi::CallbackInfo& call);
Napi::Value classMasses(const Napi::CallbackInfo& call);
Napi::Value addChances(const Napi::CallbackInfo& call);
Napi::Value draw(const Napi::CallbackInfo& call);
Napi::Value objectiveGradient(const Napi::CallbackInfo& call);
Napi::Value thinColumns(const Napi::CallbackInfo& call);
Napi::Value squaresByInput(const Napi::CallbackInfo& call);
Napi::Value quantise(const Napi::CallbackInfo& call);
Napi::Value addScaled(const Napi::CallbackInfo& call);
Napi::Value copyRuns(const Napi::CallbackInfo& call);
Napi::Value floatsBeforeLine(const Napi::CallbackInfo& call);
Napi::Value adamW(const Napi::CallbackInfo& call);

// And these, src-main/inference/runtime/onnx-runtime.ts.
Napi::Value loadRuntime(const Napi::CallbackInfo& call);
Napi::Value createSession(const Napi::CallbackInfo& call);
Napi::Value runSession(const Napi::CallbackInfo& call);
Napi::Value allocate(const Napi::CallbackInfo& call);
Napi::Value memoryOf(const Napi::CallbackInfo& call);
Napi::Value dispose(const Napi::CallbackInfo& call);

}  // namespace tailgauge
