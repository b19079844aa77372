#include <ql_ext/desk/terms/messages.hpp>

namespace QuantLibExt::Desk {

    namespace {

        std::string prefixOf(const std::string& place) {
            return place.empty() ? "" : place + ": ";
        }

    }

    std::string Message::line() const {
        if (kind == Warning)
            return prefixOf(place) + "warning: " + text;
        return prefixOf(place) + (kind == Note && !place.empty() ? "note: " : "") + text;
    }

    StrictError::StrictError(const Message& warning)
    : Error("", 0, "", prefixOf(warning.place) + warning.text + " (an error by --strict)"),
      placeSize_(prefixOf(warning.place).size()) {}

    void Messages::add(const Message& message) {
        if (message.kind == Message::Warning && strict_)
            throw StrictError(message);
        Size& count = message.kind == Message::Warning ? warnings_ : faults_;
        if (message.kind != Message::Note && ++count > limit_ && limit_ > 0)
            return;
        kept_.push_back(message);
        if (show_)
            show_(message);
    }

    void Messages::finish() {
        for (const auto& [count, kind] :
             {std::pair(warnings_, "warnings"), std::pair(faults_, "errors")})
            if (limit_ > 0 && count > limit_)
                note("", join(count - limit_, " more ", kind,
                              " are not shown: --max-messages 0 shows all"));
    }

    std::string faultOf(const Error& error) {
        const auto* strict = dynamic_cast<const StrictError*>(&error);
        return strict != nullptr ? strict->text() : forUsers(error);
    }

    std::string forUsers(const std::exception& error) {
        using Advising = detail::AdvisingError;
        const auto* advising = dynamic_cast<const Advising*>(&error);
        const auto* missed = dynamic_cast<const ToleranceError*>(&error);
        if (missed != nullptr && missed->achievable())
            return join(missed->problem(), "; --tolerance ", *missed->achievable(), " can");
        switch (advising != nullptr ? advising->remedy() : Advising::NoRemedy) {
        case Advising::LargerTolerance:
            return advising->problem() + ": try a larger --tolerance";
        case Advising::OtherDynamics:
            return advising->problem() +
                   ": give --dynamics normal, shifted with a large enough --shift, or intrinsic";
        case Advising::LongerCurve:
            return advising->problem() + ": add the later contracts to its file";
        case Advising::OtherQuotes:
            return advising->problem() + ": check its quotes";
        case Advising::NoRemedy:
            break;
        }
        return error.what();
    }

    std::string forUsers(const std::exception_ptr& fault) {
        try {
            std::rethrow_exception(fault);
        } catch (const std::exception& error) {
            return forUsers(error);
        }
    }

}
