/*! \file package.hpp
    \brief the XML parts of an Office document, and the relationships between them
*/

#ifndef ql_ext_examples_AsianBook_decoding_package_hpp
#define ql_ext_examples_AsianBook_decoding_package_hpp

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct zip;

namespace book {

    constexpr const char* unreadableWorkbook =
        "this is not a workbook that can be read: save it as CSV";

    //! An opening tag. Names come without the prefix that some programs give them.
    struct Tag {
        std::string_view name;
        //! Names and values in turn, and then null.
        const char** attributes;

        //! Empty if there is no such attribute.
        std::string_view operator[](std::string_view attribute) const;
        bool isTrue(std::string_view attribute) const;
    };

    //! Parts are read as they are unpacked, so that their size takes no memory.
    class Package {
      public:
        struct Link {
            //! The type is its last word, as in "worksheet".
            std::string id, type, part;
        };
        using Opening = std::function<void(const Tag&)>;
        //! Gets an element's name, and the text since the tag before.
        using Closing = std::function<void(std::string_view, const std::string&)>;

        //! The bytes must outlive it.
        explicit Package(const std::string& bytes);

        //! From a part or, for an empty name, from the package itself.
        std::vector<Link> links(const std::string& part);
        //! A part that is not there has no elements.
        void read(const std::string& part, const Opening&, const Closing& = {});
        //! Counts towards the limit on what is unpacked.
        void charge(std::size_t bytes);

      private:
        std::unique_ptr<zip, void (*)(zip*)> archive_;
        std::size_t unpacked_ = 0;
    };

}

#endif
