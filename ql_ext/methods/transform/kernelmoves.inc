// The recursion's terms of first and second order in a move of the forwards. Part of kernel.cpp.

struct Terms {
    C first, second;
};

// Of A = lambda / q, by matching the powers in A q = lambda.
HWY_INLINE Terms carryTerms(const Flow& flow,
                            const Moved& moved,
                            const C& lambda,
                            const Terms& late,
                            const C& a,
                            const C& inverse) {
    const C q1 = mulAdd(late.first, flow.spread, mulAdd(lambda, moved.spread[0], moved.growth[0]));
    const C q2 = mulAdd(
        late.second, flow.spread,
        mulAdd(late.first, moved.spread[0], mulAdd(lambda, moved.spread[1], moved.growth[1])));
    const C first = negMulAdd(a, q1, late.first) * inverse;
    return {first, negMulAdd(first, q1, negMulAdd(a, q2, late.second)) * inverse};
}

//! Lambda's terms, and those of L so far.
struct MoveSweep {
    Terms lambda, total;

    HWY_INLINE void kick(const C& z, const Moved& panel) {
        lambda = {mulAdd(z, panel.own[0], lambda.first), mulAdd(z, panel.own[1], lambda.second)};
    }

    /* The integrand is diffusion (1 + e share) A^2 and a function of A, whose first two Taylor
       coefficients at no move are `response` and `bend`. */
    HWY_INLINE void add(const Terms& moved,
                        const C& a,
                        const C& aSquared,
                        double diffusionShare,
                        const C& response,
                        const C& bend) {
        total.first = mulAdd(response, moved.first, mulAdd(aSquared, diffusionShare, total.first));
        total.second = mulAdd(response, moved.second,
                              mulAdd(mulAdd(bend, moved.first, a * (2.0 * diffusionShare)),
                                     moved.first, total.second));
    }
};
