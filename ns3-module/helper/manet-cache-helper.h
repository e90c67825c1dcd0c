// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_HELPER_H
#define MANET_CACHE_HELPER_H

#include "ns3/application-container.h"
#include "ns3/manet-cache-application.h"
#include "ns3/manet-cache.h"
#include "ns3/net-device-container.h"
#include "ns3/object-factory.h"

namespace ns3
{

/**
 * \ingroup manet-cache
 * Installs one caching system on nodes that already have devices and mobility.
 */
class ManetCacheHelper
{
  public:
    /// Makes a system from the attributes' defaults.
    ManetCacheHelper();
    /**
     * \param system a system that has been made and set already
     */
    explicit ManetCacheHelper(Ptr<ManetCache> system);

    /**
     * Sets an attribute of ManetCache.
     * \param name such as `Scheme` or `CacheCapacity`
     * \param value a string, a number or a Time
     */
    void SetAttribute(const std::string& name, const AttributeValue& value);

    /**
     * Gives each node installed from now on a policy of its own.
     * \param factory makes a subclass of ManetCachePolicy
     */
    void SetPolicy(const ObjectFactory& factory);

    /**
     * Puts an application on each device's node. Nodes are numbered in the order installed.
     * \param devices one for each node, all on one network
     * \return the applications, in the same order
     */
    ApplicationContainer Install(const NetDeviceContainer& devices);

    /**
     * Fixes the random stream for requests, origins and the nodes' choices.
     * \param stream the first stream to use
     * \return the number of streams used
     */
    int64_t AssignStreams(int64_t stream);

    /**
     * \return the system, which has the metrics
     */
    Ptr<ManetCache> GetSystem() const;

  private:
    Ptr<ManetCache> m_system; //!< Shared by every node installed
    ObjectFactory m_policy;   //!< Without a type unless SetPolicy() was called
};

} // namespace ns3

#endif // MANET_CACHE_HELPER_H
