#include <ql_ext/math/quadrature/sparsegrid.hpp>
#include <ql/math/integrals/gaussianquadratures.hpp>
#include <algorithm>
#include <array>
#include <queue>

namespace QuantLibExt::detail {

    namespace {

        constexpr std::array<Size, 10> orders = {1, 4, 6, 8, 12, 16, 22, 30, 42, 56};
        using Levels = std::map<Size, Size>;
        using Visitor = NormalRule::Visitor;

        struct Node {
            Real x, weight;
        };

        const std::vector<Node>& hermiteRule(Size level) {
            static const auto rules = [] {
                std::array<std::vector<Node>, orders.size()> result;
                for (Size l = 1; l < orders.size(); ++l) {
                    GaussHermiteIntegration rule(orders[l]);
                    // QuantLib's weights are for the plain integral.
                    for (Size i = 0; i < orders[l]; ++i) {
                        const Real x = rule.x()[i];
                        result[l].push_back(
                            {std::sqrt(2.0) * x,
                             rule.weights()[i] * std::exp(-x * x) * 0.56418958354775629});
                    }
                }
                return result;
            }();
            return rules[level];
        }

        void forTensor(const Levels& index, Real scale, const Visitor& visit) {
            std::vector<Size> digits(index.size(), 0);
            SparseGrid::Point point(index.size());
            for (bool more = true; more;) {
                Real weight = scale;
                more = false;
                Size d = 0;
                for (const auto& [dimension, level] : index) {
                    const Node& node = hermiteRule(level)[digits[d]];
                    point[d] = {dimension, node.x};
                    weight *= node.weight;
                    if (!more) {
                        digits[d] = (digits[d] + 1) % orders[level];
                        more = digits[d] != 0;
                    }
                    ++d;
                }
                visit(point, weight);
            }
        }

        void lower(Levels& index, Size dimension) {
            if (--index[dimension] == 0)
                index.erase(dimension);
        }

    }

    SparseGrid::SparseGrid(
        Size dimensions, Size essential, const Function& f, Real tolerance, Size maxEvaluations)
    : essential_(essential) {
        add({}, f);
        std::priority_queue<std::pair<Real, Levels>> frontier;
        frontier.emplace(0.0, Levels());
        do {
            const auto [size, index] = frontier.top();
            frontier.pop();
            entries_[index].settled = true;
            // A correction that nothing can follow stays in the error.
            const bool last = std::any_of(index.begin(), index.end(), [](const auto& x) {
                return x.second + 2 == orders.size();
            });
            if (last)
                continue;
            corrections_ = std::max(0.0, corrections_ - size);
            for (Size d = 0; d < dimensions; ++d) {
                Levels next = index;
                ++next[d];
                if (admissible(next)) {
                    const Real correction = std::fabs(add(next, f));
                    corrections_ += correction;
                    frontier.emplace(correction, std::move(next));
                }
            }
        } while (!frontier.empty() && SparseGrid::error() > tolerance &&
                 evaluations_ < maxEvaluations);
    }

    SparseGrid::Levels SparseGrid::withEssentials(Levels index) const {
        for (Size d = 0; d < essential_; ++d)
            ++index[d];
        return index;
    }

    bool SparseGrid::admissible(const Levels& index) const {
        return std::all_of(index.begin(), index.end(), [&](const auto& level) {
            Levels before = index;
            lower(before, level.first);
            const auto found = entries_.find(before);
            return found != entries_.end() && found->second.settled;
        });
    }

    // The correction is the alternating sum of the tensor rules at the corners below the index.
    Real SparseGrid::add(const Levels& index, const Function& f) {
        Real& tensor = entries_[index].tensor;
        forTensor(withEssentials(index), 1.0, [&](const Point& point, Real weight) {
            tensor += weight * f(point);
            ++evaluations_;
        });
        Real correction = 0.0;
        for (Size corner = 0; corner < (Size(1) << index.size()); ++corner) {
            Levels below = index;
            Real sign = 1.0;
            Size bit = 0;
            for (const auto& level : index) {
                if (((corner >> bit++) & 1U) != 0) {
                    lower(below, level.first);
                    sign = -sign;
                }
            }
            Entry& entry = entries_.at(below);
            entry.coefficient += sign;
            correction += sign * entry.tensor;
        }
        value_ += correction;
        return correction;
    }

    void SparseGrid::forEachPoint(const Visitor& visit) const {
        for (const auto& [index, entry] : entries_)
            if (entry.coefficient != 0.0)
                forTensor(withEssentials(index), entry.coefficient, visit);
    }

}
