/*! \file recycling.hpp
    \brief an allocator for many small lists that live briefly
*/

#ifndef ql_ext_utilities_recycling_hpp
#define ql_ext_utilities_recycling_hpp

#include <cstddef>

namespace QuantLibExt::detail {

    //! Takes a block that this thread has given back, or a new one. Any thread may give it back.
    void* takeBlock(std::size_t bytes);
    void giveBack(void* block, std::size_t bytes) noexcept;

    template <class T>
    struct Recycling {
        using value_type = T;
        Recycling() = default;
        template <class U>
        Recycling(const Recycling<U>&) {}
        T* allocate(std::size_t count) { return static_cast<T*>(takeBlock(count * sizeof(T))); }
        void deallocate(T* block, std::size_t count) noexcept {
            giveBack(block, count * sizeof(T));
        }
        friend bool operator==(const Recycling&, const Recycling&) { return true; }
        friend bool operator!=(const Recycling&, const Recycling&) { return false; }
    };

}

#endif
