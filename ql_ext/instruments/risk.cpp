#include <ql_ext/instruments/risk.hpp>
#include <ql/errors.hpp>
#include <algorithm>
#include <cmath>

namespace QuantLibExt {

    namespace {

        void addTo(std::optional<Real>& total, const std::optional<Real>& part, Real multiple) {
            if (total && part)
                *total += multiple * *part;
            else
                total.reset();
        }

        template <class Filter>
        std::vector<Real> valuesOf(const Risk& risk, Risk::Kind kind, const Filter& isWanted) {
            QL_REQUIRE(risk.has(kind), "this kind of risk is unavailable: it needs "
                                       "RiskLevel::Buckets, and an engine that gives it");
            std::vector<Real> result;
            for (const Risk::Entry& entry : risk.entries)
                if (entry.kind == kind && isWanted(entry))
                    result.push_back(entry.value);
            return result;
        }

    }

    bool Risk::Entry::hasInputOf(const Entry& other) const {
        return kind == other.kind && quote == other.quote && factor == other.factor &&
               date == other.date && commodity == other.commodity &&
               otherCommodity == other.otherCommodity;
    }

    Risk Risk::unknown() {
        Risk result;
        for (const auto figure : detail::signedFigures)
            (result.*figure).reset();
        result.errorEstimate.reset();
        result.unavailable.set();
        return result;
    }

    std::vector<Real> Risk::values(Kind kind) const {
        return valuesOf(*this, kind, [](const Entry&) { return true; });
    }

    std::vector<Real> Risk::values(Kind kind, const std::string& commodity) const {
        return valuesOf(*this, kind,
                        [&](const Entry& entry) { return entry.commodity == commodity; });
    }

    Risk& Risk::add(const Risk& other, Real multiple) {
        for (const auto figure : detail::signedFigures)
            addTo(this->*figure, other.*figure, multiple);
        addTo(errorEstimate, other.errorEstimate, std::fabs(multiple));

        if ((other.unavailable & ~unavailable).any()) {
            unavailable |= other.unavailable;
            const auto isLost = [this](const Entry& entry) { return !has(entry.kind); };
            entries.erase(std::remove_if(entries.begin(), entries.end(), isLost), entries.end());
        }
        // One model's entries come in one order, so each is mostly found right after the last.
        const bool wasEmpty = entries.empty();
        auto next = entries.begin();
        for (const Entry& entry : other.entries) {
            if (!has(entry.kind))
                continue;
            const auto isSame = [&](const Entry& own) { return own.hasInputOf(entry); };
            auto found = std::find_if(next, entries.end(), isSame);
            if (found == entries.end() && !wasEmpty)
                found = std::find_if(entries.begin(), entries.end(), isSame);
            if (found == entries.end()) {
                found = entries.insert(entries.end(), entry);
                found->value = 0.0;
            }
            found->value += multiple * entry.value;
            next = found + 1;
        }
        return *this;
    }

    Risk& Risk::operator*=(Real multiple) {
        for (const auto figure : detail::signedFigures)
            if (std::optional<Real>& own = this->*figure)
                *own *= multiple;
        if (errorEstimate)
            *errorEstimate *= std::fabs(multiple);
        for (Entry& entry : entries)
            entry.value *= multiple;
        return *this;
    }

}
