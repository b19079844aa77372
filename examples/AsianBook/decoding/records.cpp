#include "records.hpp"
#include <ql_ext/desk/terms/fields.hpp>
#include "../limits.hpp"
#include <csv.h>
#include <algorithm>

namespace book {

    namespace {

        // A quoted cell may span so many lines.
        constexpr std::size_t maxLinesPerRecord = 50;

        struct ParserState {
            std::vector<std::string>& cells;
            bool ended = false;
        };

        void addCell(void* data, std::size_t size, void* state) {
            static_cast<ParserState*>(state)->cells.emplace_back(
                trimmed({static_cast<const char*>(data), size}));
        }

        void endRecord(int, void* state) {
            static_cast<ParserState*>(state)->ended = true;
        }

        std::string_view takeLine(std::string_view& text) {
            const std::string_view line = text.substr(0, text.find('\n'));
            text.remove_prefix(std::min(line.size() + 1, text.size()));
            return line;
        }

    }

    RecordReader::RecordReader(std::string_view text, char delimiter)
    : rest_(text), parser_(std::make_unique<csv_parser>()) {
        csv_init(parser_.get(), 0);
        csv_set_delim(parser_.get(), static_cast<unsigned char>(delimiter));
        // By default libcsv takes a tab for padding.
        csv_set_space_func(parser_.get(), [](unsigned char c) { return c == ' ' ? 1 : 0; });
    }

    RecordReader::~RecordReader() {
        csv_free(parser_.get());
    }

    // Only a strictly quoted record may span lines: else a stray quote would swallow its
    // neighbours.
    bool RecordReader::parse(Record& record, bool strict) {
        record.cells.clear();
        ParserState state = {record.cells};
        csv_set_opts(parser_.get(), CSV_REPALL_NL | (strict ? CSV_STRICT : 0));
        std::string_view text = rest_;
        std::size_t lines = 0;
        for (bool valid = true;
             valid && !state.ended && !text.empty() && lines < (strict ? maxLinesPerRecord : 1);
             ++lines) {
            const std::string_view line = takeLine(text);
            valid = rest_.size() - text.size() <= maxLineBytes + 1 &&
                    csv_parse(parser_.get(), line.data(), line.size(), addCell, endRecord,
                              &state) == line.size() &&
                    csv_parse(parser_.get(), "\n", 1, addCell, endRecord, &state) == 1;
        }
        if (csv_error(parser_.get()) == CSV_ENOMEM)
            throw std::bad_alloc();
        if (state.ended) {
            rest_ = text;
            line_ += lines;
        } else {
            csv_fini(parser_.get(), nullptr, nullptr, nullptr);
        }
        return state.ended;
    }

    bool RecordReader::next(Record& record) {
        while (!rest_.empty()) {
            record.line = line_;
            record.fault.clear();
            if (!parse(record, true) && !parse(record, false)) {
                record.cells.clear();
                record.fault = takeLine(rest_).size() > maxLineBytes ?
                                   "the line is longer than the limit of " +
                                       std::to_string(maxLineBytes) + " bytes" :
                                   "a quote is not closed";
                ++line_;
                return true;
            }
            if (std::any_of(record.cells.begin(), record.cells.end(),
                            [](const std::string& cell) { return !cell.empty(); }))
                return true;
        }
        return false;
    }

}
