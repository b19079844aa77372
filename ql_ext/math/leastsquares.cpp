#include <ql_ext/math/leastsquares.hpp>
#include <ql/math/matrixutilities/choleskydecomposition.hpp>
#include <algorithm>
#include <numeric>
#include <memory>

namespace QuantLibExt::detail {

    namespace {

        // J' J and J' r.
        class NormalEquations {
          public:
            NormalEquations(const SparseJacobian& jacobian,
                            Size rows,
                            const Vector& residuals,
                            Size unknowns)
            : matrix_(unknowns, unknowns, 0.0), gradient_(unknowns, 0.0) {
                for (Size i = 0; i < rows; ++i) {
                    for (const auto& [p, first] : jacobian[i]) {
                        gradient_[p] += residuals.empty() ? 0.0 : first * residuals[i];
                        for (const auto& [q, second] : jacobian[i])
                            matrix_[p][q] += first * second;
                    }
                }
            }

            void addCurvature(const Matrix& more) { matrix_ += more; }

            Real scale() const {
                const Array diagonal = matrix_.diagonal();
                return std::max(1e-300, *std::max_element(diagonal.begin(), diagonal.end()));
            }

            // Leaves out the unknowns that are fixed or, given a point, that press against a bound
            // there.
            void factorize(Real damping, const Box& box, const Vector* x) {
                free_.clear();
                for (Size p = 0; p < gradient_.size(); ++p)
                    if (box.lower[p] < box.upper[p] &&
                        (x == nullptr ||
                         (gradient_[p] > 0.0 ? (*x)[p] > box.lower[p] : (*x)[p] < box.upper[p])))
                        free_.push_back(p);
                Matrix damped(free_.size(), free_.size());
                for (Size i = 0; i < free_.size(); ++i)
                    for (Size j = 0; j < free_.size(); ++j)
                        damped[i][j] = matrix_[free_[i]][free_[j]] + (i == j ? damping : 0.0);
                root_ = CholeskyDecomposition(damped, true);
            }

            bool isDefinite() const {
                const Array pivots = root_.diagonal();
                return std::all_of(pivots.begin(), pivots.end(), [](Real x) { return x > 0.0; });
            }

            Vector solve(const Vector& right) const {
                const Size n = free_.size();
                Vector y(n), result(right.size(), 0.0);
                const auto divide = [this](Real x, Size i) {
                    return root_[i][i] > 0.0 ? x / root_[i][i] : 0.0;
                };
                for (Size i = 0; i < n; ++i)
                    y[i] = divide(right[free_[i]] -
                                      std::inner_product(root_[i], root_[i] + i, y.begin(), 0.0),
                                  i);
                for (Size i = n; i-- > 0;) {
                    const Real value = result[free_[i]] = divide(y[i], i);
                    for (Size j = 0; j < i; ++j)
                        y[j] -= root_[i][j] * value;
                }
                return result;
            }

            // The damped step, cut back to the box and to a length of one, and the gain that it
            // promises.
            std::pair<Vector, Real> step(Real damping, const Vector& x, const Box& box) {
                factorize(damping, box, &x);
                Vector step = solve(gradient_);
                Real longest = 1.0;
                for (const Real length : step)
                    longest = std::max(longest, std::fabs(length));
                for (Size p = 0; p < x.size(); ++p)
                    step[p] =
                        std::clamp(x[p] - step[p] / longest, box.lower[p], box.upper[p]) - x[p];
                Real gain = -2.0 * dot(step, gradient_);
                for (Size p = 0; p < x.size(); ++p)
                    gain -= step[p] * std::inner_product(step.begin(), step.end(), matrix_[p], 0.0);
                return {step, gain};
            }

          private:
            Matrix matrix_, root_;
            Vector gradient_;
            std::vector<Size> free_;
        };

        // The cost is infinite at a point that is refused.
        Minimum
        tryPoint(LeastSquares& problem, const Minimum& from, const Vector& step, const Box& box) {
            Minimum trial = {from.x, {}, false, from.evaluations + 1};
            for (Size p = 0; p < step.size(); ++p)
                trial.x[p] = std::clamp(trial.x[p] + step[p], box.lower[p], box.upper[p]);
            try {
                trial.residuals = problem.residuals(trial.x);
            } catch (const Error&) {
                trial.residuals = {std::numeric_limits<Real>::infinity()};
            }
            return trial;
        }

        Array arrayOf(const Vector& x) {
            return {x.begin(), x.end()};
        }

        // The curvature that Gauss and Newton leave out, from the steps so far: Dennis, Gay and
        // Welsch (1981).
        class SecantCurvature {
          public:
            explicit SecantCurvature(Size unknowns) : matrix_(unknowns, unknowns, 0.0) {}

            const Matrix& at(const Minimum& point, const SparseJacobian& jacobian) {
                const Size n = point.x.size();
                Array x = arrayOf(point.x),
                      gradient = arrayOf(gradientOf(jacobian, point.residuals, n));
                if (!x_.empty())
                    learn(x - x_, gradient - gradient_,
                          gradient - arrayOf(gradientOf(jacobian_, point.residuals, n)));
                x_ = std::move(x);
                gradient_ = std::move(gradient);
                jacobian_ = jacobian;
                return matrix_;
            }

          private:
            void learn(const Array& step, const Array& change, const Array& wanted) {
                const Real along = DotProduct(change, step),
                           before = std::fabs(DotProduct(step, matrix_ * step));
                if (before > 0.0)
                    matrix_ *= std::min(1.0, std::fabs(DotProduct(step, wanted)) / before);
                if (!(along > 0.0))
                    return;
                const Array unit = change / along, miss = wanted - matrix_ * step;
                const Real missAlong = DotProduct(miss, step);
                for (Size p = 0; p < step.size(); ++p)
                    for (Size q = 0; q < step.size(); ++q)
                        matrix_[p][q] +=
                            miss[p] * unit[q] + unit[p] * miss[q] - missAlong * unit[p] * unit[q];
            }

            Matrix matrix_;
            Array x_, gradient_;
            SparseJacobian jacobian_;
        };

    }

    SparseJacobian centralDifferences(LeastSquares& problem, const Vector& x) {
        constexpr Real step = 1e-5;
        SparseJacobian result;
        for (Size p = 0; p < x.size(); ++p) {
            Vector up = x, down = x;
            up[p] += step;
            down[p] -= step;
            const Vector above = problem.residuals(up), below = problem.residuals(down);
            result.resize(above.size());
            for (Size i = 0; i < result.size(); ++i)
                result[i].emplace_back(p, (above[i] - below[i]) / (2.0 * step));
        }
        return result;
    }

    Vector gradientOf(const SparseJacobian& jacobian, const Vector& residuals, Size unknowns) {
        Vector sum(unknowns, 0.0);
        for (Size i = 0; i < jacobian.size(); ++i)
            for (const auto& [p, derivative] : jacobian[i])
                sum[p] += derivative * residuals[i];
        return sum;
    }

    // The damping follows Nielsen (1999).
    Minimum
    minimize(LeastSquares& problem, Vector start, const Box& box, const Stopping& stopping) {
        for (Size p = 0; p < start.size(); ++p)
            start[p] = std::clamp(start[p], box.lower[p], box.upper[p]);
        Minimum best = {start, problem.residuals(start), false, 1};
        Real damping = 0.0;
        SecantCurvature curvature(start.size());
        for (Size iteration = 0, idle = 0; iteration < stopping.maxIterations; ++iteration) {
            if (stopping.progress)
                stopping.progress(best);
            const Real cost = best.cost();
            // One small gain may only mean that the damping was too strong.
            best.converged = cost <= stopping.cost || idle == 3;
            if (best.converged)
                break;
            const SparseJacobian jacobian = problem.jacobian(best.x);
            NormalEquations equations(jacobian, jacobian.size(), best.residuals, start.size());
            damping = iteration == 0 ? 1e-3 * equations.scale() :
                                       std::max(damping, 1e-15 * equations.scale());
            if (stopping.hasLargeResiduals)
                equations.addCurvature(curvature.at(best, jacobian));
            for (Real growth = 2.0;; damping *= growth, growth *= 2.0) {
                const auto [step, promised] = equations.step(damping, best.x, box);
                if (!equations.isDefinite() && stopping.hasLargeResiduals && std::isfinite(damping))
                    continue;
                if (dot(step, step) < 1e-20) {
                    best.converged = true;
                    return best;
                }
                Minimum trial = tryPoint(problem, best, step, box);
                best.evaluations = trial.evaluations;
                const Real gain = cost - trial.cost();
                if (!(gain > 0.0))
                    continue;
                damping *= std::clamp(1.0 - std::pow(2.0 * gain / promised - 1.0, 3), 0.2, 2.0);
                idle = gain < stopping.gain * cost ? idle + 1 : 0;
                best = std::move(trial);
                break;
            }
        }
        return best;
    }

    Real promisedGain(const SparseJacobian& jacobian,
                      const Vector& residuals,
                      const Vector& x,
                      const Box& box) {
        NormalEquations equations(jacobian, jacobian.size(), residuals, x.size());
        Real most = 0.0;
        for (const Real damping : {1e-12, 1e-8, 1e-4})
            most = std::max(most, equations.step(damping * equations.scale(), x, box).second);
        return most / std::max(1e-300, dot(residuals, residuals));
    }

    std::function<Vector(const Vector&)> normalSolver(const SparseJacobian& jacobian,
                                                      Size rows,
                                                      const Box& box,
                                                      const Vector* x,
                                                      const Matrix& curvature) {
        Box free = box;
        for (Size p = 0; x != nullptr && p < x->size(); ++p)
            if ((*x)[p] <= box.lower[p] || (*x)[p] >= box.upper[p])
                free.lower[p] = free.upper[p];
        const auto equations =
            std::make_shared<NormalEquations>(jacobian, rows, Vector(), box.lower.size());
        if (!curvature.empty())
            equations->addCurvature(curvature);
        equations->factorize(1e-14 * equations->scale(), free, nullptr);
        if (!equations->isDefinite() && std::any_of(curvature.begin(), curvature.end(), [](Real y) {
                return std::isfinite(y) && std::fabs(y) > 1e-20;
            }))
            return normalSolver(jacobian, rows, box, x, 0.5 * curvature);
        return [equations](const Vector& right) { return equations->solve(right); };
    }

    Vector uncertainties(const SparseJacobian& jacobian, Size rows, const Box& box) {
        const Size n = box.lower.size();
        const auto solve = normalSolver(jacobian, rows, box);
        Vector result(n), unit(n, 0.0);
        for (Size p = 0; p < n; ++p) {
            unit[p] = 1.0;
            result[p] = std::sqrt(std::max(0.0, solve(unit)[p]));
            unit[p] = 0.0;
        }
        return result;
    }

}
