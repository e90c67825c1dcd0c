// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_SORTED_TABLE_H
#define MANET_CACHE_SORTED_TABLE_H

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace ns3::manetcache
{

/**
 * The part of std::map that routing tables use, for tables that are scanned far more often than
 * they change. A scan reads one array of pointers, where a tree's would wait for node after node.
 * As in std::map, an iterator stays valid until its own entry is erased.
 */
template <typename Key, typename Value>
class SortedTable
{
  public:
    using value_type = std::pair<const Key, Value>;

    template <typename Entry>
    class Iterator
    {
      public:
        Iterator() = default;

        template <typename Mutable>
        Iterator(const Iterator<Mutable>& other)
            : m_table(other.m_table),
              m_index(other.m_index),
              m_entry(other.m_entry)
        {
        }

        Entry& operator*() const
        {
            return *m_entry;
        }

        Entry* operator->() const
        {
            return m_entry;
        }

        Iterator& operator++()
        {
            return *this = Iterator(m_table, Index() + 1);
        }

        Iterator operator++(int)
        {
            const Iterator before = *this;
            ++*this;
            return before;
        }

        template <typename Other>
        bool operator==(const Iterator<Other>& other) const
        {
            return m_entry == other.m_entry;
        }

        template <typename Other>
        bool operator!=(const Iterator<Other>& other) const
        {
            return m_entry != other.m_entry;
        }

      private:
        friend SortedTable;
        template <typename>
        friend class Iterator;

        Iterator(const SortedTable* table, std::size_t index)
            : m_table(table),
              m_index(index),
              m_entry(table->At(index))
        {
        }

        /// Entries before this one may have come or gone since.
        std::size_t Index() const
        {
            return m_table->At(m_index) == m_entry ? m_index : m_table->LowerBound(m_entry->first);
        }

        const SortedTable* m_table{nullptr};
        std::size_t m_index{0};
        Entry* m_entry{nullptr}; //!< Null at the end
    };

    using iterator = Iterator<value_type>;
    using const_iterator = Iterator<const value_type>;

    SortedTable() = default;

    SortedTable(const SortedTable& other)
    {
        for (const value_type& entry : other)
        {
            insert(entry);
        }
    }

    SortedTable& operator=(SortedTable other)
    {
        m_slots.swap(other.m_slots);
        return *this;
    }

    ~SortedTable()
    {
        clear();
    }

    iterator begin()
    {
        return {this, 0};
    }

    const_iterator begin() const
    {
        return {this, 0};
    }

    iterator end()
    {
        return {};
    }

    const_iterator end() const
    {
        return {};
    }

    bool empty() const
    {
        return m_slots.empty();
    }

    std::size_t size() const
    {
        return m_slots.size();
    }

    iterator find(const Key& key)
    {
        return {this, IndexOf(key)};
    }

    const_iterator find(const Key& key) const
    {
        return {this, IndexOf(key)};
    }

    template <typename Pair>
    std::pair<iterator, bool> insert(Pair&& entry)
    {
        const Key key = entry.first;
        // A copy of a table is filled in order.
        const std::size_t index = empty() || m_slots.back().key < key ? size() : LowerBound(key);
        const bool isNew = index == size() || key < m_slots[index].key;
        if (isNew)
        {
            auto made = std::make_unique<value_type>(std::forward<Pair>(entry));
            m_slots.reserve(FIRST_CAPACITY);
            m_slots.insert(SlotAt(index), {key, nullptr})->entry = made.release();
        }
        return {{this, index}, isNew};
    }

    iterator erase(const_iterator position)
    {
        const std::size_t index = position.Index();
        delete m_slots[index].entry;
        m_slots.erase(SlotAt(index));
        return {this, index};
    }

    std::size_t erase(const Key& key)
    {
        const const_iterator found = find(key);
        if (found == end())
        {
            return 0;
        }
        erase(found);
        return 1;
    }

    void clear()
    {
        for (const Slot& slot : m_slots)
        {
            delete slot.entry;
        }
        m_slots.clear();
    }

  private:
    struct Slot
    {
        Key key;
        value_type* entry;
    };

    static constexpr std::size_t FIRST_CAPACITY = 32;

    value_type* At(std::size_t index) const
    {
        return index < size() ? m_slots[index].entry : nullptr;
    }

    auto SlotAt(std::size_t index)
    {
        return m_slots.begin() + static_cast<std::ptrdiff_t>(index);
    }

    /// It halves without a branch, which the processor could not predict.
    std::size_t LowerBound(const Key& key) const
    {
        std::size_t first = 0;
        for (std::size_t left = size() + 1; left > 1; left -= left / 2)
        {
            first += (left / 2) * static_cast<std::size_t>(m_slots[first + left / 2 - 1].key < key);
        }
        return first;
    }

    /// The size, if there is no such key.
    std::size_t IndexOf(const Key& key) const
    {
        const std::size_t index = LowerBound(key);
        return index < size() && !(key < m_slots[index].key) ? index : size();
    }

    std::vector<Slot> m_slots;
};

} // namespace ns3::manetcache

#endif // MANET_CACHE_SORTED_TABLE_H
