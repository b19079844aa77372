#include "contracts.hpp"
#include "reading/fields.hpp"

namespace book {

    namespace {

        const std::vector<KnownContract>& contracts() {
            static const std::vector<KnownContract> all = {
                {{"wti", "cl", "wti crude", "nymex wti"}, FuturesExpiries::wti, 1000.0},
                {{"brent", "b", "brn", "co", "cb", "lco", "brent crude", "ice brent"},
                 FuturesExpiries::brent,
                 1000.0},
                {{"henry-hub", "ng", "hh"}, FuturesExpiries::henryHub, 10000.0},
                {{"heating-oil", "ho", "ulsd"}, FuturesExpiries::heatingOil, 42000.0},
                {{"rbob", "rb", "xb"}, FuturesExpiries::rbob, 42000.0},
                {{"gasoil", "g", "qs", "lgo"}, FuturesExpiries::gasoil, 100.0},
                {{"ttf", "tfm"}, FuturesExpiries::ttf, 0.0},
                {{"gold", "gc"}, FuturesExpiries::gold, 100.0},
                {{"copper", "hg"}, FuturesExpiries::copper, 25000.0},
                {{"corn", "zc", "c"}, FuturesExpiries::corn, 5000.0},
                {{"wheat", "zw", "w"}, FuturesExpiries::wheat, 5000.0},
                {{"soybeans", "zs", "s", "soybean"}, FuturesExpiries::soybeans, 5000.0}};
            return all;
        }

    }

    const KnownContract* findContract(const std::string& name) {
        const std::string wanted = word(name);
        for (const KnownContract& contract : contracts())
            for (const std::string& own : contract.names)
                if (word(own) == wanted)
                    return &contract;
        return nullptr;
    }

    std::string contractNames() {
        std::string list;
        for (const KnownContract& contract : contracts())
            list += (list.empty() ? "" : ", ") + contract.names.front();
        return list;
    }

    bool isSameCommodity(const std::string& a, const std::string& b) {
        return word(a) == word(b) ||
               (findContract(a) != nullptr && findContract(a) == findContract(b));
    }

}
