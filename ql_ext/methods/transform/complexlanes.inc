// Complex arithmetic on vectors. kernel.cpp includes this in each instruction set's namespace.

namespace hn = hwy::HWY_NAMESPACE;
using D = hn::CappedTag<double, 8>;
using V = hn::Vec<D>;
constexpr D d;
constexpr std::size_t lanes = hn::MaxLanes(d);
constexpr double tiny = 1e-290;

// Initialise structs of vectors with braces: on ARM, g++ compiles an implicit constructor for the
// wrong instruction set.
struct C {
    V re, im;
};
using Reals = std::array<double, lanes>;
using Scalars = std::array<Complex, lanes>;

HWY_INLINE V splat(double x) {
    return hn::Set(d, x);
}
HWY_INLINE C splat(const Complex& x) {
    return {splat(x.real()), splat(x.imag())};
}
HWY_INLINE C zero() {
    return {hn::Zero(d), hn::Zero(d)};
}
HWY_INLINE double total(V x) {
    return hn::GetLane(hn::SumOfLanes(d, x));
}

HWY_INLINE C operator+(const C& a, const C& b) {
    return {a.re + b.re, a.im + b.im};
}
HWY_INLINE C operator+(const C& a, double b) {
    return {a.re + splat(b), a.im};
}
HWY_INLINE C operator-(const C& a, const C& b) {
    return {a.re - b.re, a.im - b.im};
}
HWY_INLINE C operator*(const C& a, double b) {
    return {a.re * splat(b), a.im * splat(b)};
}
HWY_INLINE V realProduct(const C& a, const C& b) {
    return hn::NegMulAdd(a.im, b.im, a.re * b.re);
}
HWY_INLINE C operator*(const C& a, const C& b) {
    return {realProduct(a, b), hn::MulAdd(a.re, b.im, a.im * b.re)};
}
HWY_INLINE C square(const C& a) {
    return {realProduct(a, a), (a.re + a.re) * a.im};
}

// a b + c
HWY_INLINE C mulAdd(const C& a, double b, double c) {
    return {hn::MulAdd(a.re, splat(b), splat(c)), a.im * splat(b)};
}
HWY_INLINE C mulAdd(const C& a, double b, const C& c) {
    return {hn::MulAdd(a.re, splat(b), c.re), hn::MulAdd(a.im, splat(b), c.im)};
}
HWY_INLINE C mulAdd(const C& a, const C& b, const C& c) {
    return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
            hn::MulAdd(a.re, b.im, hn::MulAdd(a.im, b.re, c.im))};
}

// c - a b
HWY_INLINE C negMulAdd(const C& a, const C& b, const C& c) {
    return {hn::MulAdd(a.im, b.im, hn::NegMulAdd(a.re, b.re, c.re)),
            hn::NegMulAdd(a.re, b.im, hn::NegMulAdd(a.im, b.re, c.im))};
}
HWY_INLINE V norm(const C& a) {
    return hn::MulAdd(a.re, a.re, a.im * a.im);
}
// From one to 1.42 times the modulus.
HWY_INLINE V size(const C& a) {
    return hn::Abs(a.re) + hn::Abs(a.im);
}
HWY_INLINE C reciprocal(const C& a) {
    const V scale = splat(1.0) / norm(a);
    return {a.re * scale, hn::Neg(a.im) * scale};
}

HWY_INLINE C load(const double* from) {
    return {hn::LoadU(d, from), hn::LoadU(d, from + lanes)};
}
HWY_INLINE void store(const C& a, double* to) {
    hn::StoreU(a.re, d, to);
    hn::StoreU(a.im, d, to + lanes);
}

HWY_INLINE V vector(const Reals& x) {
    return hn::LoadU(d, x.data());
}
HWY_INLINE Reals reals(V x) {
    Reals result;
    hn::StoreU(x, d, result.data());
    return result;
}

HWY_INLINE C vector(const Scalars& x) {
    Reals re, im;
    for (std::size_t i = 0; i < lanes; ++i) {
        re[i] = x[i].real();
        im[i] = x[i].imag();
    }
    return {vector(re), vector(im)};
}
HWY_INLINE Scalars scalars(const C& a) {
    const Reals re = reals(a.re), im = reals(a.im);
    Scalars result;
    for (std::size_t i = 0; i < lanes; ++i)
        result[i] = {re[i], im[i]};
    return result;
}
