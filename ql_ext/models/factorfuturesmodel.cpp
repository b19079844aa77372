#include <ql_ext/models/factorfuturesmodel.hpp>
#include <ql_ext/models/modelchecks.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql_ext/errors.hpp>
#include <ql/settings.hpp>

namespace QuantLibExt {

    namespace {

        void check(const PriceFactor& factor) {
            detail::nonNegative("its speed", factor.speed);
            detail::finite("its skew", factor.skew);
            const JumpSize* size = factor.jumps.size().get();
            if (size == nullptr)
                return;
            QL_REQUIRE(factor.jumps.intensityPerPrice() == 0.0,
                       "its jumps' intensity cannot depend on a price");
            const bool downward = std::isinf(size->domain().first) &&
                                  size->quantile(1.0 - 1e-16) <= 0.0 &&
                                  dynamic_cast<const NormalJumpSize*>(size) == nullptr;
            const bool fixedDownward = size->variance() == 0.0 && size->mean() <= 0.0;
            QL_REQUIRE(factor.skew == 0.0 ||
                           (factor.skew > 0.0 ? size->isNonNegative() : downward || fixedDownward),
                       "it is not a true process: with a skew of "
                           << factor.skew << ", all its jumps must be "
                           << (factor.skew > 0.0 ? "upward" : "downward"));
        }

    }

    FactorFuturesModel::FactorFuturesModel(std::vector<PriceFactor> factors,
                                           std::vector<FactorCommodity> commodities,
                                           Handle<YieldTermStructure> riskFreeCurve)
    : factors_(std::move(factors)), commodities_(std::move(commodities)),
      names_(detail::namesOf(commodities_)), riskFree_(std::move(riskFreeCurve)) {
        QL_REQUIRE(!factors_.empty(), "the model has no factor");
        for (Size k = 0; k < factors_.size(); ++k) {
            try {
                check(factors_[k]);
            } catch (const Error&) {
                detail::rethrowWithin(detail::join("factor ", k + 1, ": "));
            }
            registerWith(factors_[k].volatility);
            registerWith(factors_[k].jumps.intensity());
        }
        for (const FactorCommodity& commodity : commodities_) {
            QL_REQUIRE(commodity.loadings.size() == factors_.size(),
                       "the commodity " << commodity.name << " has " << commodity.loadings.size()
                                        << " loadings for " << factors_.size() << " factors");
            Date before;
            for (const FuturesOptionQuote& quote : commodity.atTheMoney) {
                const Date contract = std::max(quote.optionExpiry, quote.contractExpiry);
                QL_REQUIRE(before < contract, "the at-the-money options of "
                                                  << commodity.name
                                                  << " must be on ever later contracts, but "
                                                  << contract << " follows " << before);
                before = contract;
            }
            registerWith(commodity.forwardCurve);
            for (const Handle<ParameterCurve>& loading : commodity.loadings)
                registerWith(loading);
        }
        registerWith(riskFree_);
        registerWith(Settings::instance().evaluationDate());
    }

}
