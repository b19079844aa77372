#include <ql_ext/calibration/factor/factorfamily.hpp>
#include <ql/errors.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        struct SharedParameter {
            const char* name;
            Size kind;
            Real start, least, most;
        };

        // The first four are the speeds, by kind. The bounds keep a price quick and its inversion
        // safe. From a mild call skew, real smiles end in a worse minimum than from this strong
        // one.
        enum Place { PutSkew = 4, CallSkew, Intensity, UpProbability, UpOverDown };
        constexpr std::array<SharedParameter, FactorFamily::shared> table = {{
            {"putSpeed", FactorFamily::Put, 0.5, 0.01, 12.0},
            {"callSpeed", FactorFamily::Call, 2.0, 0.01, 12.0},
            {"jumpSpeed", FactorFamily::Jump, 1.0, 0.01, 12.0},
            {"plainSpeed", FactorFamily::Plain, 0.5, 0.01, 12.0},
            {"putSkew", FactorFamily::Put, -0.4, -0.02, -40.0},
            {"callSkew", FactorFamily::Call, 15.0, 0.02, 40.0},
            {"jumpIntensity", FactorFamily::Jump, 10.0, 0.02, 60.0},
            {"upProbability", FactorFamily::Jump, 0.1, 0.005, 0.995},
            {"upOverDown", FactorFamily::Jump, 1.0, 0.1, 10.0},
        }};
        constexpr std::array<const char*, FactorFamily::weightsPerContract> weightNames = {
            "putWeight", "callWeight", "jumpWeight"};

        // A fixed value may lie at the end of its range, where the unknown is as good as infinite.
        Real toUnknown(Size p, Real value) {
            const Real size = p == UpProbability ? value / (1.0 - value) :
                              p == PutSkew       ? -value :
                                                   value;
            QL_REQUIRE(size >= 0.0 && std::isfinite(value),
                       "the parameter " << table[p].name << " cannot be " << value);
            return std::clamp(std::log(size), -100.0, 100.0);
        }

        Real toValue(const Vector& x, Size p) {
            const Real size = x[p] <= -100.0 ? 0.0 : std::exp(x[p]);
            return p == UpProbability ? size / (1.0 + size) : p == PutSkew ? -size : size;
        }

    }

    SampledDynamics FittedFactor::sampled(Time horizon) const {
        return {{1.0, volatility, MeanReversion::additive(speed), jumpSize, intensity},
                horizon,
                skew,
                "a factor"};
    }

    FactorFamily::FactorFamily(const std::map<std::string, Real>& fixed,
                               Size contracts,
                               Real skewness) {
        for (Size p = 0; p < shared; ++p) {
            start_.push_back(toUnknown(p, table[p].start));
            box_.lower.push_back(toUnknown(p, table[p].least));
            box_.upper.push_back(toUnknown(p, table[p].most));
        }
        const Real tilt = std::clamp(4.0 * skewness + 0.6, -1.0, 1.5);
        for (Size c = 0; c < contracts; ++c) {
            start_.insert(start_.end(), {-tilt, tilt, -0.3});
            box_.lower.insert(box_.lower.end(), weightsPerContract, -5.0);
            box_.upper.insert(box_.upper.end(), weightsPerContract, 3.0);
        }
        for (const auto& [name, value] : fixed)
            fix(name, value, contracts);
    }

    void FactorFamily::fix(const std::string& name, Real value, Size contracts) {
        const auto hold = [this](Size p, Real x) { box_.lower[p] = box_.upper[p] = start_[p] = x; };
        for (Size p = 0; p < shared; ++p) {
            if (name == table[p].name) {
                QL_REQUIRE(p != Intensity || value > 0.0,
                           "to leave out the jumps, fix jumpWeight at zero, not their intensity");
                hold(p, toUnknown(p, value));
                return;
            }
        }
        const auto kind =
            Size(std::find(weightNames.begin(), weightNames.end(), name) - weightNames.begin());
        if (kind == weightNames.size()) {
            std::string known;
            for (const std::string& other : names())
                known += other + ", ";
            QL_FAIL("there is no parameter " << name << ": there are " << known
                                             << "putWeight, callWeight and jumpWeight");
        }
        QL_REQUIRE(std::isfinite(value) && value >= 0.0,
                   "the parameter " << name << " cannot be " << value);
        for (Size c = 0; c < contracts; ++c)
            hold(weightPlace(c, kind), value > 0.0 ? std::log(value) : 0.0);
        if (value > 0.0)
            return;
        used_.erase(std::find(used_.begin(), used_.end(), kind));
        for (Size p = 0; p < shared; ++p)
            if (table[p].kind == kind)
                hold(p, start_[p]);
    }

    std::vector<std::string> FactorFamily::names() {
        std::vector<std::string> result;
        result.reserve(shared);
        for (const SharedParameter& parameter : table)
            result.emplace_back(parameter.name);
        return result;
    }

    std::map<std::string, Real> FactorFamily::parameters(const Vector& x) {
        std::map<std::string, Real> result;
        for (Size p = 0; p < shared; ++p)
            result[table[p].name] = toValue(x, p);
        return result;
    }

    Size FactorFamily::kindOf(Size sharedParameter) {
        return table[sharedParameter].kind;
    }

    Real FactorFamily::speed(const Vector& x, Size kind) {
        return toValue(x, kind);
    }

    FittedFactor FactorFamily::factor(const Vector& x, Size kind) {
        const Real speed = toValue(x, kind);
        if (kind != Jump)
            return {speed, 1.0, kind == Plain ? 0.0 : toValue(x, kind == Put ? PutSkew : CallSkew),
                    0.0, nullptr};
        const Real intensity = toValue(x, Intensity), up = toValue(x, UpProbability),
                   ratio = toValue(x, UpOverDown);
        const Real down = 1.0 / std::sqrt(2.0 * intensity * (up * ratio * ratio + 1.0 - up));
        return {speed, 0.0, 0.0, intensity,
                ext::make_shared<DoubleExponentialJumpSize>(up, ratio * down, down)};
    }

    FactorFamily::Weights FactorFamily::weights(const Vector& x, Size contract) const {
        Weights result{};
        Real squares = 0.0;
        for (const Size kind : used_) {
            result[kind] = kind == Plain ? 1.0 : std::exp(x[weightPlace(contract, kind)]);
            squares += result[kind] * result[kind];
        }
        for (Real& weight : result)
            weight /= std::sqrt(squares);
        return result;
    }

}
