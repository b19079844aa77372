// ql-asian-book on workbooks, which the tests write part by part.
#include "support/bookfixture.hpp"
#include <zip.h>
#include <map>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    using PackageParts = std::map<std::string, std::string>;
    //! Each one's name and XML.
    using SheetList = std::vector<std::pair<std::string, std::string>>;

    //! Cells are split at bars. "=7.5" is a stored number, "@39142" one shown as a month, and
    //! "~A" is struck through. A row that starts with "!" is hidden.
    std::string sheetXml(const std::vector<std::string>& rows, const std::string& after = "") {
        std::string xml = "<worksheet><sheetData>";
        for (const std::string& row : rows) {
            const bool isHidden = row[0] == '!';
            xml += isHidden ? "<row hidden='1'>" : "<row>";
            std::istringstream cells(row.substr(isHidden ? 1 : 0));
            for (std::string cell; std::getline(cells, cell, '|');) {
                if (cell[0] == '=')
                    xml += "<c><v>" + cell.substr(1) + "</v></c>";
                else if (cell[0] == '@')
                    xml += "<c s='1'><v>" + cell.substr(1) + "</v></c>";
                else if (cell[0] == '~')
                    xml += "<c s='2' t='inlineStr'><is><t>" + cell.substr(1) + "</t></is></c>";
                else
                    xml += "<c t='inlineStr'><is><t>" + cell + "</t></is></c>";
            }
            xml += "</row>";
        }
        return xml + "</sheetData>" + after + "</worksheet>";
    }

    std::string
    relationship(const std::string& id, const std::string& type, const std::string& target) {
        return "<Relationship Id='" + id +
               "' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/" +
               type + "' Target='" + target + "'/>";
    }

    //! No part has its usual name, and the targets are of each kind.
    PackageParts partsOf(const SheetList& sheets) {
        PackageParts parts;
        std::string list, links = relationship("s", "styles", "/looks.xml");
        for (Size s = 0; s < sheets.size(); ++s) {
            const std::string id = std::to_string(s);
            list += "<sheet name='" + sheets[s].first + "' r:id='" + id + "'/>";
            links += relationship(id, "worksheet", "./../data/tab%20" + id + ".xml");
            parts["data/tab " + id + ".xml"] = sheets[s].second;
        }
        parts["_rels/.rels"] = "<Relationships>" +
                               relationship("b", "officeDocument", "main/book.xml") +
                               "</Relationships>";
        parts["main/book.xml"] = "<workbook xmlns:r='r'><sheets>" + list + "</sheets></workbook>";
        parts["main/_rels/book.xml.rels"] = "<Relationships>" + links + "</Relationships>";
        parts["looks.xml"] =
            "<styleSheet><fonts><font><strike val='0'/></font><font><strike/></font></fonts>"
            "<cellXfs><xf/><xf numFmtId='17'/><xf fontId='1'/></cellXfs></styleSheet>";
        return parts;
    }

    std::string curveSheet(const std::string& price) {
        return sheetXml({"expiry|price|vol", "2007-03-28|=7.288|=0.351",
                         "2007-04-26|" + price + "|=0.35", "2007-05-29|=7.52|=0.34"});
    }

    struct WorkbookFixture : BookFixture {
        void save(const SheetList& sheets) const {
            const PackageParts parts = partsOf(sheets);
            zip_t* archive =
                zip_open((folder / "book.xlsx").c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
            BOOST_REQUIRE(archive != nullptr);
            for (const auto& [name, xml] : parts)
                zip_file_add(archive, name.c_str(),
                             zip_source_buffer(archive, xml.data(), xml.size(), 0), 0);
            BOOST_REQUIRE(zip_close(archive) == 0);
        }
        Run onMarket(const std::string& flags) const {
            return command("--date 2007-03-01 --calendar NYSE " + flags);
        }
        Run blotter(std::vector<std::string> rows,
                    const std::string& flags = "",
                    const std::string& after = "") const {
            rows.insert(rows.begin(), "id|type|strike|start|end|quantity");
            save({{"Sheet1", sheetXml(rows, after)}});
            write("curve.csv", cleanCurve);
            return onMarket("--rate 0.05 --curve curve.csv --trades book.xlsx " + flags);
        }
        void
        checkIs(const Run& result, const std::string& rows, const std::string& flags = "") const {
            BOOST_TEST(result.err.empty(), result.err);
            BOOST_TEST(result.out == run(header + rows, flags).out);
        }

        std::string april = "A,call,7.125,2007-04-01,2007-04-30,2.125\n";
        std::string aprilCells = "A|call|=7.125|2007-04-01|2007-04-30|=2.125";
    };

}

BOOST_FIXTURE_TEST_SUITE(workbooks, WorkbookFixture)

BOOST_AUTO_TEST_CASE(textObeysTheDecimalMarkAndNumbersKeepTheirPoint) {
    const std::string text = replaced(aprilCells, "=7.125", "7,125");
    checkIs(blotter({text}, "--decimal comma"), april);
    checkFault(blotter({text}), 1, "ambiguous");
    checkIs(blotter({text, replaced(aprilCells, "A|", "B|")}), april + replaced(april, "A,", "B,"));
}

BOOST_AUTO_TEST_CASE(aMergedCellFillsItsRows) {
    checkIs(
        blotter({aprilCells, "B||=7.125|2007-04-01||=2.125"}, "",
                "<mergeCells><mergeCell ref='B2:B3'/><mergeCell ref='E2:E1048576'/></mergeCells>"),
        april + replaced(april, "A,", "B,"));
}

BOOST_AUTO_TEST_CASE(aDateShownAsAMonthIsThatMonth) {
    // 39173 is 1 April 2007.
    checkIs(blotter({"A|call|=7.125|@39173|@39173|=2.125"}), april);
    checkIs(blotter({"A|call|=7.125|@39202|=39202.6|=2.125"}), april);
}

BOOST_AUTO_TEST_CASE(hiddenAndStruckRowsAreNamed) {
    const std::string other = replaced(aprilCells, "A|", "B|");
    checkFault(blotter({aprilCells, "!" + other}), 0,
               "book.xlsx:3: warning: this row may not be meant: it is hidden");
    const Run strict = blotter({aprilCells, "~" + other}, "--strict");
    checkFault(strict, 1, "struck through");
    BOOST_TEST(strict.lines().size() == 2U);
}

BOOST_AUTO_TEST_CASE(aSheetIsFoundByItsNameOrNamed) {
    write("trades.csv", header + april);
    const auto on = [this](const std::string& curve) {
        return onMarket("--rate 0.05 --trades trades.csv --curve " + curve);
    };
    save({{"South", curveSheet("=9")}, {"North curve", curveSheet("=7.405")}});
    checkIs(on("north=book.xlsx"), april);
    checkIs(on("'east=book.xlsx:north curve'"), april);
    checkFault(on("book.xlsx:West"), 2, R"(no sheet "West" among "South", "North curve")");
    checkFault(on("book.xlsx:South --output book.xlsx"), 2, "would overwrite");
    checkFault(on("curve.csv:South"), 2, "not a workbook");
    save({{"One", curveSheet("=7.405")}, {"Two", curveSheet("=9")}});
    checkFault(on("north=book.xlsx"), 2, "book.xlsx:SHEET");
    checkFault(on("book.xlsx"), 0, "only the sheet \"One\"");
    save({{"wti", curveSheet("=9")}});
    checkFault(on("brent=book.xlsx"), 2, "book.xlsx:SHEET");
}

BOOST_AUTO_TEST_CASE(oneWorkbookHoldsEveryTable) {
    const std::string trade = "S,call,7,2007-02-27,2007-04-20,100\n";
    write("smiles.csv", "expiry,strike,vol\n2007-04-26,6.5,0.38\n2007-04-26,8,0.33\n");
    write("fixings.csv", "date,price\n2007-02-27,7.125\n2007-02-28,7.5\n");
    write("rates.csv", "date,rate\n2008-03-01,0.05\n");
    write("trades.csv", header + trade);
    write("curve.csv", cleanCurve);
    std::string texts, workbook;
    SheetList sheets;
    for (const std::string table : {"fixings", "curve", "trades", "smiles", "rates"}) {
        std::vector<std::string> rows;
        std::istringstream lines(replaced(read(table + ".csv"), ",", "|"));
        for (std::string line; std::getline(lines, line);)
            rows.push_back(line);
        sheets.emplace_back(table, sheetXml(rows));
        texts += replaced(" --X X.csv", "X", table);
        workbook += " --" + table + " book.xlsx";
    }
    const Run expected = onMarket(texts);
    BOOST_TEST(expected.status == 0, expected.err);
    SheetList withHistory = sheets;
    withHistory.emplace(withHistory.begin(), "history",
                        sheetXml({"date|expiry|price", "2007-02-27|2007-04-26|9"}));
    save(withHistory);
    BOOST_TEST(onMarket(workbook).out == expected.out);
    // By the sheets' names, and then by their headers alone.
    for (int round = 0; round < 2; ++round) {
        save(sheets);
        const Run result = onMarket(workbook);
        BOOST_TEST((result.out == expected.out && result.err.empty()), result.err);
        for (Size s = 0; s < sheets.size(); ++s)
            sheets[s].first = "Sheet" + std::to_string(s);
    }
}

BOOST_AUTO_TEST_CASE(anOldWorkbookGivesItsFixings) {
    const std::string trade = "S,call,7,2007-02-27,2007-03-28,100\n";
    const std::filesystem::path old =
        std::filesystem::path(QL_EXT_WORKBOOK).replace_filename("fixings.xls");
    write("fixings.csv", "date,price\n2007-02-27,7.125\n2007-02-28,7.5\n");
    checkIs(run(header + trade, "--fixings '" + old.string() + "'"), trade,
            "--fixings fixings.csv");
    std::filesystem::copy_file(old, folder / "cut.xls");
    write("cut.xls", read("cut.xls").substr(0, 700));
    checkFault(run(header + trade, "--fixings cut.xls"), 2, "cut.xls: this is a locked or damaged");
}

BOOST_AUTO_TEST_CASE(emptyCellsAreNoRowsAndBrokenXmlIsRefused) {
    std::vector<std::string> rows(2000, std::string(50, '|'));
    rows.push_back(aprilCells);
    checkIs(blotter(rows), april);
    checkFault(blotter({aprilCells}, "", "<open>"), 2, "book.xlsx: this is not a workbook");
}

BOOST_AUTO_TEST_SUITE_END()
