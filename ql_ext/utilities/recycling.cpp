#include <ql_ext/utilities/recycling.hpp>
#include <array>
#include <new>

// The address sanitizer must see each block's own size and life.
#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define QL_EXT_NO_RECYCLING
#endif
#endif

namespace QuantLibExt::detail {

    namespace {

#if defined(QL_EXT_NO_RECYCLING) || defined(__SANITIZE_ADDRESS__)
        constexpr std::size_t blockSize = 0;
#else
        // Room for the fixings of a month of three legs.
        constexpr std::size_t blockSize = 512;
#endif

        // It has no destructor, so that blocks may still come back while a thread ends.
        struct Shelf {
            std::array<void*, 128> blocks;
            std::size_t count, room;
            bool isOpened;
        };
        thread_local Shelf shelf = {};

        struct ShelfKeeper {
            ShelfKeeper() { shelf.room = shelf.blocks.size(); }
            ShelfKeeper(const ShelfKeeper&) = delete;
            ShelfKeeper& operator=(const ShelfKeeper&) = delete;
            ~ShelfKeeper() {
                shelf.room = 0;
                while (shelf.count > 0)
                    ::operator delete(shelf.blocks[--shelf.count]);
            }
        };

    }

    void* takeBlock(std::size_t bytes) {
        if (bytes > blockSize)
            return ::operator new(bytes);
        Shelf& own = shelf;
        if (own.count > 0)
            return own.blocks[--own.count];
        if (!own.isOpened) {
            own.isOpened = true;
            thread_local const ShelfKeeper keeper;
        }
        return ::operator new(blockSize);
    }

    void giveBack(void* block, std::size_t bytes) noexcept {
        Shelf& own = shelf;
        if (bytes <= blockSize && own.count < own.room)
            own.blocks[own.count++] = block;
        else
            ::operator delete(block);
    }

}
