// The linker sends two calls here, whose newest versions would make the wheel need glibc 2.35
// and 2.36.
#include <cstdint>
#include <cstdlib>
#include <unistd.h>

// NOLINTBEGIN(*-reserved-identifier,cert-dcl*,readability-identifier-naming)
extern "C" {

#if defined(__GLIBC__) && defined(__x86_64__)
__asm__(".symver olderHypot, hypot@GLIBC_2.2.5");
double olderHypot(double, double);
#else
double olderHypot(double, double) __asm__("__real_hypot");
#endif

double __wrap_hypot(double x, double y) {
    return olderHypot(x, y);
}

// For the C++ runtime's std::random_device.
std::uint32_t __wrap_arc4random() {
    std::uint32_t bits = 0;
    if (getentropy(&bits, sizeof bits) != 0)
        std::abort();
    return bits;
}
}
// NOLINTEND(*-reserved-identifier,cert-dcl*,readability-identifier-naming)
