/*! \file bookfixture.hpp
    \brief running the real ql-asian-book on files of a test's own
*/

#ifndef ql_ext_test_suite_support_bookfixture_hpp
#define ql_ext_test_suite_support_bookfixture_hpp

#include "fixture.hpp"
#include <boost/algorithm/string.hpp>
#include <filesystem>
#include <fstream>
#include <sys/wait.h>
#include <unistd.h>

namespace QuantLibExt::test {

    constexpr const char* cleanCurve =
        "expiry,price,vol\n2007-03-28,7.288,0.351\n2007-04-26,7.405,0.35\n2007-05-29,7.52,0.34\n";
    constexpr const char* header = "id,type,strike,start,end,quantity\n";
    constexpr const char* cleanRows = "Caf\u00E9,call,7.5,2007-04-02,2007-04-30,10000\nB,put,7.25,"
                                      "2007-03-13,2007-03-28,-1250.5\n";

    struct Run {
        int status;
        std::string out, err;

        std::vector<std::string> lines() const {
            std::vector<std::string> result;
            boost::split(result, boost::trim_right_copy(out), [](char c) { return c == '\n'; });
            return result;
        }
        Real number(Size row, Size column = 1) const {
            std::vector<std::string> cells;
            boost::split(cells, lines().at(row), [](char c) { return c == ','; });
            return std::stod(cells.at(column));
        }
    };

    // Runs the real program on files in a folder of its own.
    struct BookFixture : Fixture {
        std::filesystem::path folder =
            std::filesystem::temp_directory_path() / ("ql_ext-test-" + std::to_string(getpid()));
        std::string cleanTrades = std::string(header) + cleanRows;

        BookFixture() { std::filesystem::create_directories(folder); }
        BookFixture(const BookFixture&) = delete;
        BookFixture& operator=(const BookFixture&) = delete;
        ~BookFixture() {
            std::error_code ignored;
            std::filesystem::remove_all(folder, ignored);
        }

        void write(const std::string& name, const std::string& bytes) const {
            std::ofstream(folder / name, std::ios::binary) << bytes;
        }
        std::string read(const std::string& name) const {
            std::ostringstream text;
            text << std::ifstream(folder / name).rdbuf();
            return text.str();
        }
        Run command(const std::string& arguments) const {
            const int status = std::system(
                ("cd '" + folder.string() + "' && '" QL_EXT_BOOK "' " + arguments + " >out 2>err")
                    .c_str());
            return {WEXITSTATUS(status), read("out"), read("err")};
        }
        Run run(const std::string& trades,
                const std::string& flags = "",
                const std::string& prices = cleanCurve) const {
            write("trades.csv", trades);
            write("curve.csv", prices);
            return command("--date 2007-03-01 --rate 0.05 --calendar NYSE --curve curve.csv "
                           "--trades trades.csv " +
                           flags);
        }
        void checkSameAsClean(const std::string& trades,
                              const std::string& prices = cleanCurve,
                              const std::string& flags = "") const {
            const Run clean = run(cleanTrades), other = run(trades, flags, prices);
            BOOST_TEST(other.status == 0, other.err);
            BOOST_TEST(other.out == clean.out);
        }
        static void checkFault(const Run& result, int status, const std::string& text) {
            BOOST_TEST(result.status == status);
            BOOST_TEST(boost::contains(result.err, text),
                       "expected \"" << text << "\" in: " << result.err);
        }
    };

    inline std::string
    replaced(const std::string& text, const std::string& from, const std::string& to) {
        return boost::replace_all_copy(text, from, to);
    }

}

#endif
