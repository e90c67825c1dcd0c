// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_POLICY_H
#define MANET_CACHE_POLICY_H

#include "ns3/object.h"

#include <vector>

namespace ns3
{

/**
 * \ingroup manet-cache
 * The base of a cache policy written in C++. Each node has its own instance.
 *
 * The scheme decides which items are offered to the cache; the policy decides which are admitted
 * and which leave. These methods run inside the node's handling of an event, so they must not read
 * the system's metrics.
 */
class ManetCachePolicy : public Object
{
  public:
    /**
     * Registers this type.
     * \return the TypeId
     */
    static TypeId GetTypeId();

    /**
     * Decides on an item that the scheme offers. By default it admits every one.
     * \param item the item's number
     * \param bytes its size
     * \return whether to store it
     */
    virtual bool Admit(uint32_t item, uint32_t bytes);

    /**
     * Makes room in a full cache.
     * \param candidates the items that may leave, in order of storing; never empty
     * \return the one to evict
     */
    virtual uint32_t ChooseVictim(const std::vector<uint32_t>& candidates) = 0;

    /**
     * The node made or heard a request, for an item that is cached or not.
     * \param item the item's number
     */
    virtual void NotifyRequest(uint32_t item);
    /**
     * A cached item was served, or arrived again.
     * \param item the item's number
     */
    virtual void NotifyUse(uint32_t item);
    /**
     * An item entered the cache.
     * \param item the item's number
     * \param bytes its size
     */
    virtual void NotifyStore(uint32_t item, uint32_t bytes);
    /**
     * An item left the cache, for whatever reason.
     * \param item the item's number
     */
    virtual void NotifyEvict(uint32_t item);
};

} // namespace ns3

#endif // MANET_CACHE_POLICY_H
