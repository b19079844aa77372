#include <ql_ext/pricingengines/lognormal/localsmiles.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/volatility/equityfx/blackvariancecurve.hpp>

namespace QuantLibExt::detail {

    namespace {

        using Level = LognormalTerms::Level;
        constexpr const char* surfaceName = "volatility surface";

        class SurfaceReader {
          public:
            SurfaceReader(const LognormalCommodity& commodity, const Date& today)
            : surface_(linked(commodity.volatility, surfaceName)),
              smiles_(dynamic_cast<const FuturesVolatilitySurface*>(&surface_)),
              origin_(surface_.referenceDate() == today ? 0.0 : surface_.timeFromReference(today)),
              isSpot_(commodity.spot != nullptr),
              isFlat_(typeid(surface_) == typeid(BlackConstantVol) ||
                      typeid(surface_) == typeid(BlackVarianceCurve)) {}

            bool isFlat() const { return isFlat_; }
            bool followsForward() const {
                return smiles_ != nullptr && smiles_->axis() != FuturesVolatilitySurface::Strike;
            }

            void check(const Level& level, Real strike) const {
                checkReach(surface_, origin_ + level.time, surfaceName);
                const Real rounding = 1e-12 * std::fabs(strike);
                QL_REQUIRE(surface_.allowsExtrapolation() ||
                               (strike + rounding >= surface_.minStrike() &&
                                strike - rounding <= surface_.maxStrike()),
                           "the effective strike (" << strike << ") is outside the strikes of the "
                                                    << surfaceName
                                                    << ": extend it or enable extrapolation");
            }

            //! The level, and its derivative to all vols.
            std::pair<Real, Real> operator()(const Level& level, Real strike) const {
                const Time t = origin_ + level.time;
                if (!isSpot_)
                    return {checked(level, smiles_ != nullptr ?
                                               smiles_->optionVolatility(level.date, strike) :
                                               vol(t, strike)),
                            1.0};
                // The variance from today. A surface that starts later keeps its first vol until
                // then.
                const Volatility late = checked(level, vol(t, strike)),
                                 early =
                                     origin_ == 0.0 ? 0.0 : checked(level, vol(origin_, strike));
                return {late * late * t - early * early * origin_,
                        2.0 * (late * t - early * origin_)};
            }

          private:
            Volatility vol(Time t, Real strike) const {
                return surface_.blackVol(std::max(t, 0.0), strike, true);
            }
            static Volatility checked(const Level& level, Volatility vol) {
                QL_REQUIRE(std::isfinite(vol) && vol >= 0.0,
                           "the Black vol for " << level.date << " (" << vol
                                                << ") must be a non-negative number");
                return vol;
            }
            const BlackVolTermStructure& surface_;
            const FuturesVolatilitySurface* smiles_;
            Time origin_;
            bool isSpot_, isFlat_;
        };

        // The second and third derivatives. Next to a kink, they are those of the side that is
        // without it.
        template <class Function>
        std::pair<Real, Real> bendsOf(const Function& f, Real value, Real step) {
            const Real below = f(-step), above = f(step), middle = below - 2.0 * value + above;
            const Real left = f(-2.0 * step) - 2.0 * below + value,
                       right = f(2.0 * step) - 2.0 * above + value;
            if (std::fabs(left - 2.0 * middle + right) <
                0.01 * (std::fabs(left) + std::fabs(right)))
                return {middle / (step * step), (right - left) / (2.0 * step * step * step)};
            return {(std::fabs(left) < std::fabs(right) ? left : right) / (step * step), 0.0};
        }

    }

    LocalSmiles::LocalSmiles(const LognormalTerms& terms,
                             const SmileRule& rule,
                             const LognormalBasketModel& model,
                             const Date& today,
                             Real strike,
                             int order)
    : terms_(terms), rule_(rule), strikes_(rule.strikes(terms.forwards, strike)),
      points_(terms.levels.size()) {
        ShortList<std::optional<SurfaceReader>> readers(terms.readers.size());
        for (const Size c : terms.used)
            readers[c].emplace(model.commodities()[c], today);
        // A short leg of a spread that is far from the money can be sent below zero.
        const auto within = [&terms](Size p, Real x) {
            const Real shift = terms.prices[p].shift;
            return terms.additive ? x : std::max(x, 1e-3 * (terms.forwards[p] + shift) - shift);
        };
        ShortList<bool> checked(strikes_.size(), false);
        ShortVector tomorrow;

        for (Size l = points_.size(); l-- > 0;) {
            const Level& level = terms.levels[l];
            const Size commodity = terms.prices[level.price].commodity, group = rule.groupOf(level);
            const SurfaceReader& read = *readers[commodity];
            const Real x = within(level.price, strikes_[group]);
            // A spot's last fixing stands for the others.
            if (!checked[group] || !model.commodities()[commodity].spot)
                read.check(level, x);
            checked[group] = true;
            Point& point = points_[l];
            std::tie(point.value, point.perVol) = read(level, x);
            if (order == 0 || read.isFlat() || x != strikes_[group])
                continue;

            const auto near = [&](Real change) {
                return read(level, within(level.price, x + change)).first;
            };
            const Real size = std::fabs(x) + std::fabs(terms.forwards[level.price]) + 1e-3;
            point.slope = (near(1e-6 * size) - near(-1e-6 * size)) / (2e-6 * size);
            point.follows = read.followsForward();
            if (point.slope == 0.0)
                continue;
            isSloped_ = true;
            anyFollows_ = anyFollows_ || point.follows;
            if (order > 1 || point.follows || rule.movesWithPrices())
                std::tie(point.bend, point.twist) = bendsOf(near, point.value, 1e-4 * size);
            const Time day = terms.clock->days(1) * (1.0 + 1e-9);
            if (terms.terms[terms.firstRandom].time > day)
                continue;
            if (tomorrow.empty())
                tomorrow = rule.strikes(terms.forwards, strike, day);
            if (std::isfinite(tomorrow[group]))
                point.overnight = near(tomorrow[group] - x) - point.value;
        }
    }

    void LocalSmiles::requireRisingVariance() {
        for (const CovarianceTable::Driver& driver : terms_.table.drivers) {
            Real before = 0.0;
            for (const auto& knot : driver.knots) {
                Real& variance = points_[knot.second].value;
                QL_REQUIRE(variance >= before * (1.0 - 1e-12),
                           "the Black variance up to " << terms_.levels[knot.second].date << " ("
                                                       << variance
                                                       << ") must be no less than before");
                before = variance = std::max(variance, before);
            }
        }
    }

    LocalSmiles::Reading LocalSmiles::at(const ShortVector& forwards, Real strike) const {
        Reading result = {ShortVector(points_.size()),
                          isSloped_ ? rule_.strikes(forwards, strike) : strikes_};
        for (Size l = 0; l < points_.size(); ++l) {
            const Point& point = points_[l];
            const Size price = terms_.levels[l].price, group = rule_.groupOf(terms_.levels[l]);
            const Real x = result.strikes[group] *
                               (point.follows ? terms_.forwards[price] / forwards[price] : 1.0) -
                           strikes_[group];
            result.levels[l] =
                std::max(0.0, point.value + x * (point.slope +
                                                 x * (0.5 * point.bend + x * point.twist / 6.0)));
        }
        return result;
    }

    Real LocalSmiles::chain(const Reading& reading,
                            Real strike,
                            const ShortVector& byLevel,
                            ShortVector& byForward) const {
        if (!isSloped_)
            return 0.0;
        ShortVector byGroup(strikes_.size(), 0.0);
        for (Size l = 0; l < points_.size(); ++l) {
            const Point& point = points_[l];
            const Size price = terms_.levels[l].price, group = rule_.groupOf(terms_.levels[l]);
            const Real x = reading.strikes[group] - strikes_[group],
                       byStrike =
                           byLevel[l] * (point.slope + x * (point.bend + 0.5 * x * point.twist));
            byGroup[group] += byStrike;
            if (point.follows)
                byForward[price] -= byStrike * reading.strikes[group] / terms_.forwards[price];
        }
        return rule_.chain(terms_.forwards, strike, byGroup, byForward);
    }

}
