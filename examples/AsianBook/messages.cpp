#include "messages.hpp"
#include <ql/errors.hpp>
#include <iostream>

namespace book {

    void Messages::warn(const std::string& place, const std::string& text) {
        QL_REQUIRE(!strict_, place << ": " << text << " (an error by --strict)");
        if (++warnings_ <= limit_ || limit_ == 0)
            note(place + ": warning: " + text);
    }

    void Messages::error(const std::string& place, const std::string& text) {
        if (++errors_ <= limit_ || limit_ == 0)
            note(place + ": " + text);
    }

    void Messages::note(const std::string& text) {
        printed_.push_back(text);
        std::cerr << text + "\n";
    }

    void Messages::finish() {
        for (const auto& [count, kind] :
             {std::pair(warnings_, "warnings"), std::pair(errors_, "errors")})
            if (limit_ > 0 && count > limit_)
                note(join(count - limit_, " more ", kind,
                          " are not shown: --max-messages 0 shows all"));
    }

}
