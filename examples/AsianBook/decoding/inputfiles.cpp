#include "inputfiles.hpp"
#include "sheetchoice.hpp"
#include "textfile.hpp"
#include "workbook.hpp"
#include <filesystem>

namespace book {

    InputPath::InputPath(const std::string& text) : file(text) {
        std::error_code ignored;
        const Size colon = text.rfind(':');
        if (colon != std::string::npos && !std::filesystem::exists(text, ignored) &&
            std::filesystem::exists(text.substr(0, colon), ignored)) {
            file = text.substr(0, colon);
            sheet = text.substr(colon + 1);
        }
    }

    std::string InputFiles::onlyCommodity() const {
        const auto curves = flags_.all("curve"), contracts = flags_.all("contract");
        if (curves.size() != 1)
            return "";
        if (curves[0]->name.empty() && contracts.size() == 1 && contracts[0]->name.empty())
            return contracts[0]->text;
        return curves[0]->name;
    }

    Table InputFiles::table(const std::string& flag,
                            const std::string& path,
                            const std::string& commodity) {
        const InputPath input(path);
        const std::string& file = input.file;
        if (workbooks_.count(file) == 0) {
            std::string bytes = readBytes(file);
            const bool isOld = bytes.rfind("\xD0\xCF\x11\xE0", 0) == 0;
            if (!isOld && bytes.rfind("PK\3\4", 0) != 0) {
                QL_REQUIRE(input.sheet.empty(),
                           file << ": this is not a workbook, so it has no sheet "
                                << inQuotes(input.sheet));
                return textTable(file, std::move(bytes), flags_.text("encoding"), messages_);
            }
            Workbook workbook = {{}, isOld};
            for (Sheet& sheet : naming(file + ":", [&] {
                     return isOld ? readOldWorkbook(file) : readWorkbook(bytes);
                 }))
                workbook.sheets.push_back(std::make_shared<const Sheet>(std::move(sheet)));
            workbooks_[file] = std::move(workbook);
        }
        const Workbook& workbook = workbooks_.at(file);
        // A fixing that is missed is an error of the trade that needs it.
        if (workbook.isOld && flag != "fixings")
            messages_.warn(file, "in an .xls, formulas are read as empty, and hidden rows, merged "
                                 "cells and formats are not seen: save it as .xlsx");
        const bool isForOne = isAmong(flag, {"curve", "smiles", "fixings", "history", "options"});
        const SheetRequest request = {file, input.sheet, flag,
                                      commodity.empty() && isForOne ? onlyCommodity() : commodity};
        Table table = {file, chooseSheets(workbook.sheets, request, rules_)};
        if (workbook.sheets.size() > 1 && table.views.size() == 1)
            table.name += ":" + table.views[0].sheet;
        return table;
    }

}
