// Preloaded into a process, this makes the processor seem to have AVX2 and nothing newer: CPUID is made to fault,
// and is answered without AVX-512, VNNI or AMX. It needs Linux x64 and `cpuid_fault` in /proc/cpuinfo.
#define _GNU_SOURCE
#include <asm/prctl.h>
#include <cpuid.h>
#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

static long allowCpuid(int allowed) { return syscall(SYS_arch_prctl, ARCH_SET_CPUID, allowed); }

static void answer(int number, siginfo_t* info, void* context) {
  greg_t* registers = ((ucontext_t*)context)->uc_mcontext.gregs;
  const unsigned char* code = (const unsigned char*)registers[REG_RIP];
  if (info->si_code != SI_KERNEL || code[0] != 0x0f || code[1] != 0xa2) _exit(128 + number);
  const unsigned leaf = registers[REG_RAX], part = registers[REG_RCX];
  unsigned a, b, c, d;
  allowCpuid(1);
  __cpuid_count(leaf, part, a, b, c, d);
  allowCpuid(0);
  if (leaf == 7 && part == 0) b &= ~0xdc230000u, c &= ~0x5842u, d &= ~0x03c0010cu;
  if (leaf == 7 && part == 1) a = d = 0;
  registers[REG_RAX] = a, registers[REG_RBX] = b, registers[REG_RCX] = c, registers[REG_RDX] = d;
  registers[REG_RIP] += 2;
}

typedef int Sigaction(int, const struct sigaction*, struct sigaction*);

// Node sets a handler of its own.
int sigaction(int number, const struct sigaction* wanted, struct sigaction* before) {
  return ((Sigaction*)dlsym(RTLD_NEXT, "sigaction"))(number, number == SIGSEGV ? NULL : wanted, before);
}

__attribute__((constructor)) static void start(void) {
  const struct sigaction handler = {.sa_sigaction = answer, .sa_flags = SA_SIGINFO};
  ((Sigaction*)dlsym(RTLD_NEXT, "sigaction"))(SIGSEGV, &handler, NULL);
  if (allowCpuid(0) == 0) return;
  perror("This machine cannot hide AVX-512");
  exit(1);
}
