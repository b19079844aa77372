/*! \file namedinputs.hpp
    \brief markets that are built from named numbers, so that any one of them can be moved
*/

#ifndef ql_ext_test_suite_support_namedinputs_hpp
#define ql_ext_test_suite_support_namedinputs_hpp

#include "fixture.hpp"
#include <ql_ext/instruments/risk.hpp>
#include <ql/processes/blackscholesprocess.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>

namespace QuantLibExt::test {

    //! What a Greek, or else an entry, is the derivative to.
    struct NamedInput {
        using Greek = std::optional<Real> Risk::*;
        Greek greek;
        Risk::Entry entry;
        Real step;

        bool operator==(const NamedInput& other) const {
            return greek == other.greek && entry.hasInputOf(other.entry);
        }
    };

    //! Builds curves and models with one input moved, and lists the inputs that they asked for.
    /*! Contracts expire after 50, 110, 170 and 230 days. All curves start on the evaluation date.
     */
    class NamedInputs {
      public:
        NamedInputs(const Date& start,
                    std::vector<std::string> commodities,
                    std::optional<NamedInput> moved = {},
                    Real move = 0.0)
        : today(start), names(std::move(commodities)), moved_(std::move(moved)), move_(move) {
            Settings::instance().evaluationDate() = today + Integer(shift(&Risk::theta, 1.0));
        }

        //! How far the input has moved. Each number below is a constant plus such shifts.
        Real shift(const Risk::Entry& entry, Real step) { return shift({nullptr, entry, step}); }
        Real shift(NamedInput::Greek greek, Real step) {
            return shift({greek, {Risk::Price}, step});
        }
        //! Of a factor, or of the whole model.
        Real parameter(Risk::Kind kind, Real value, Size factor = 0) {
            return value + shift({kind, 0.0, "", Date(), 0, factor}, 1e-3);
        }
        Real quote(Risk::Kind kind, Size commodity, const Date& date, Size place, Real step) {
            return shift({kind, 0.0, names[commodity], date, place}, step);
        }

        Date expiry(Size contract) const { return today + Integer(50 + 60 * contract); }
        std::vector<Date> expiries() const { return {expiry(0), expiry(1), expiry(2), expiry(3)}; }
        //! Two commodities and an exchange rate.
        static Real level(Size commodity) { return std::array{60.0, 55.0, 1.1}.at(commodity); }

        Handle<YieldTermStructure> yields(Rate rate, NamedInput::Greek greek = &Risk::rho) {
            return Handle<YieldTermStructure>(ext::make_shared<FlatForward>(
                0, NullCalendar(), rate + shift(greek, 1e-3), dayCounter));
        }

        /*! Delta moves the prices plus `displacement` in proportion or, without one, all by as
            much. `byContract` is for a model that has the entries of ContractPrice. */
        Handle<ForwardPriceCurve>
        futures(Size c, std::optional<Real> displacement = {}, bool byContract = false) {
            const Real step = 1e-3 * level(c);
            const std::array shape = {1.0, 1.03, 0.99, 0.96};
            const Real spot = level(c) * (shape[0] - (shape[1] - shape[0]) * 50.0 / 60.0);
            std::vector<Real> prices;
            for (Size k = 0; k < shape.size(); ++k) {
                Real price = level(c) * shape[k];
                if (c == 0) {
                    const Real perSpot =
                        displacement ? (price + *displacement) / (spot + *displacement) : 1.0;
                    price += perSpot * shift(&Risk::delta, step);
                    price += shift(&Risk::parallelDelta, step);
                }
                if (names.size() > 1)
                    price += quote(Risk::ParallelDelta, c, Date(), 0, step);
                if (byContract)
                    price += quote(Risk::ContractPrice, c, expiry(k), 0, step);
                prices.push_back(price + quote(Risk::Price, c, expiry(k), k, step));
            }
            return Handle<ForwardPriceCurve>(
                ext::make_shared<InterpolatedForwardPriceCurve<Linear>>(
                    0, NullCalendar(), expiries(), prices, dayCounter));
        }

        Handle<Quote> spot(Size c) {
            const Real step = 1e-3 * level(c);
            const Real price = level(c) + quote(Risk::Price, c, Date(), 0, step);
            return QuoteOrNumber(c == 0 ? price + shift(&Risk::delta, step) : price);
        }

        //! One vol for each contract, in multiples of the unit.
        Handle<BlackVolTermStructure> contractVols(Size c, Real unit, bool byContract) {
            std::vector<FuturesVolatilitySurface::Smile> smiles;
            for (Size k = 0; k < 4; ++k) {
                Real vol = unit * (0.42 - 0.02 * Real(k + c)) + shift(&Risk::vega, 1e-3 * unit) +
                           quote(Risk::Volatility, c, expiry(k), k, 1e-3 * unit);
                if (byContract)
                    vol += quote(Risk::ContractVolatility, c, expiry(k), 0, 1e-3 * unit);
                smiles.push_back({expiry(k), {vol}});
            }
            return Handle<BlackVolTermStructure>(
                ext::make_shared<FuturesVolatilitySurface>(0, NullCalendar(), smiles, dayCounter));
        }

        //! On the first and the last contract alone, so that the two between are interpolated.
        Handle<BlackVolTermStructure> smiles(Size c,
                                             FuturesVolatilitySurface::Axis axis,
                                             const Handle<ForwardPriceCurve>& curve) {
            const std::vector<std::vector<Real>> byAxis = {
                {0.7 * level(c), 0.93 * level(c), 1.4 * level(c)},
                {0.7, 0.93, 1.4},
                {-0.05, -0.3, 0.05}};
            std::vector<FuturesVolatilitySurface::Smile> result;
            Size place = 0;
            for (const Size k : {0U, 3U}) {
                std::vector<Real> vols;
                for (const Real vol : {0.47, 0.41, 0.39})
                    vols.push_back(vol - 0.015 * Real(k + c) + shift(&Risk::vega, 1e-3) +
                                   quote(Risk::Volatility, c, expiry(k), place++, 1e-3));
                result.push_back({expiry(k), vols, byAxis[axis]});
            }
            return Handle<BlackVolTermStructure>(ext::make_shared<FuturesVolatilitySurface>(
                0, NullCalendar(), result, dayCounter, axis, curve));
        }

        //! It has no quotes to name, so only vega moves it.
        Handle<BlackVolTermStructure> flatVol(Volatility vol) {
            return Handle<BlackVolTermStructure>(ext::make_shared<BlackConstantVol>(
                0, NullCalendar(), vol + shift(&Risk::vega, 1e-3), dayCounter));
        }

        //! Constant up to each contract's expiry.
        Handle<ParameterCurve> piecewise(const std::function<Real(Size)>& value) const {
            const std::vector<Real> values = {value(0), value(1), value(2), value(3)};
            return Handle<ParameterCurve>(ext::make_shared<PiecewiseParameterCurve>(
                0, NullCalendar(), expiries(), values, dayCounter));
        }
        Handle<ParameterCurve> flat(Real value) const {
            return Handle<ParameterCurve>(
                ext::make_shared<FlatParameterCurve>(0, NullCalendar(), value, dayCounter));
        }
        Jumps jumps(Real intensity, Real mean, Size factor = 0) {
            const Real scale = std::exp(parameter(Risk::JumpScale, 0.0, factor));
            return {flat(parameter(Risk::JumpIntensity, intensity, factor)),
                    ext::make_shared<ExponentialJumpSize>(mean * scale)};
        }

        Date today;
        std::vector<std::string> names;
        DayCounter dayCounter = Actual365Fixed();
        std::vector<NamedInput> asked;

      private:
        Real shift(const NamedInput& input) {
            if (moved_)
                return input == *moved_ ? move_ : 0.0;
            if (std::find(asked.begin(), asked.end(), input) == asked.end())
                asked.push_back(input);
            return 0.0;
        }
        std::optional<NamedInput> moved_;
        Real move_;
    };

}

#endif
