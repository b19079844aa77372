// How A moves across one panel. Part of kernel.cpp.

enum class Law { None, Exponentials, General };

//! A quantity and its derivative to all vols at once.
struct Shifted {
    C value, shift;
};

//! psi(A), its derivative and, for exponential sizes, half its second.
struct Psi {
    C value, slope, bend;
};

template <class T>
using PerPoint = std::array<T, GaussCollocation::maxOrder>;

HWY_NOINLINE Psi generalPsi(const JumpLaw& law, const C& a) {
    const Scalars arguments = scalars(a);
    Scalars values, slopes;
    for (std::size_t i = 0; i < lanes; ++i)
        law.general(law.context, arguments[i], values[i], slopes[i]);
    return {vector(values), vector(slopes), zero()};
}

// With A = lambda / q, the division by 1 + mean A need not wait for the one by q.
HWY_INLINE Psi
exponentialPsi(double probability, double mean, const C& a, const C& lambda, const C& q) {
    const C ratio = lambda * reciprocal(mulAdd(lambda, mean, q));
    const double scale = probability * mean * mean;
    const C inverse = mulAdd(ratio, -mean, 1.0);
    return {a * scale * ratio, mulAdd(ratio, -mean * scale, 2.0 * scale) * ratio,
            square(inverse) * inverse * scale};
}

template <Law law>
HWY_INLINE Psi psi(const JumpLaw& jumps, const C& a, const C& lambda, const C& q) {
    if constexpr (law == Law::None) {
        return {zero(), zero(), zero()};
    } else if constexpr (law == Law::General) {
        return generalPsi(jumps, a);
    } else {
        const Psi up = exponentialPsi(jumps.probabilities[0], jumps.means[0], a, lambda, q);
        if (jumps.exponentials == 1)
            return up;
        const Psi down = exponentialPsi(jumps.probabilities[1], jumps.means[1], a, lambda, q);
        return {up.value + down.value, up.slope + down.slope, up.bend + down.bend};
    }
}

HWY_INLINE C denominator(const Flow& flow, const C& lambda) {
    return mulAdd(lambda, flow.spread, flow.growth);
}

HWY_INLINE C denominatorShift(const Flow& flow, const Shifted& lambda) {
    return mulAdd(lambda.value, flow.spreadShift, lambda.shift * flow.spread);
}

HWY_INLINE Shifted carry(const Flow& flow, const Shifted& lambda) {
    const C inverse = reciprocal(denominator(flow, lambda.value)), a = lambda.value * inverse;
    return {a, (lambda.shift - a * denominatorShift(flow, lambda)) * inverse};
}

HWY_INLINE bool hasSource(const Problem& problem, const Panel& panel) {
    return panel.density != 0.0 || problem.intensityPerPrice != 0.0;
}

//! Lambda at the points and the early end of a panel with a source.
struct Collocated {
    PerPoint<Shifted> atPoints;
    Shifted atEnd;
    //! The square of the source's strength over the panel; large if the iteration failed.
    V stiffness;
};

template <Law law>
HWY_NOINLINE void collocate(
    const Problem& problem, const Panel& panel, const C& z, const Shifted& late, Collocated& out) {
    const GaussCollocation& rule = gaussCollocations()[panel.order];
    const Point* points = problem.points + panel.firstPoint;
    const double h = panel.length, feedback = -problem.intensityPerPrice;
    for (std::size_t i = 0; i < panel.order; ++i)
        out.atPoints[i] = late;
    out.atEnd = late;
    V moved = splat(0.0);
    for (int iteration = 0; iteration < 40; ++iteration) {
        PerPoint<Shifted> rates{};
        out.stiffness = splat(0.0);
        for (std::size_t j = 0; j < panel.order; ++j) {
            const Flow& flow = points[j].flow;
            const C q = denominator(flow, out.atPoints[j].value);
            Shifted source = {z * panel.density, zero()};
            V strength = splat(0.0);
            if (feedback != 0.0) {
                const Shifted a = carry(flow, out.atPoints[j]);
                const Psi jump = psi<law>(problem.law, a.value, out.atPoints[j].value, q);
                source = {mulAdd(jump.value, feedback, source.value),
                          jump.slope * a.shift * feedback};
                strength = norm(jump.slope * (feedback * h));
            }
            strength = hn::MulAdd(size(source.value),
                                  splat(2.0 * h * panel.flow.spread / panel.flow.growth), strength);
            out.stiffness = hn::Max(out.stiffness, strength);
            const C scaled = q * (h / flow.growth);
            rates[j] = {source.value * q * scaled,
                        mulAdd(source.value * 2.0, denominatorShift(flow, out.atPoints[j]),
                               source.shift * q) *
                            scaled};
        }
        const C before = out.atEnd.value;
        for (std::size_t i = 0; i <= panel.order; ++i) {
            const GaussCollocation::Row& row = i < panel.order ? rule.running[i] : rule.weights;
            Shifted& target = i < panel.order ? out.atPoints[i] : out.atEnd;
            target = late;
            for (std::size_t j = 0; j < panel.order; ++j)
                target = {mulAdd(rates[j].value, row[j], target.value),
                          mulAdd(rates[j].shift, row[j], target.shift)};
        }
        moved = size(out.atEnd.value - before) /
                (size(out.atEnd.value) + size(late.value) + splat(tiny));
        if (iteration > 0 && hn::AllFalse(d, hn::Gt(moved, splat(2e-15))))
            return;
    }
    out.stiffness = hn::IfThenElse(hn::Lt(moved, splat(1e-13)), out.stiffness,
                                   hn::Max(splat(16.0), out.stiffness));
}
