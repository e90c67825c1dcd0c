// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_SIMULATION_H
#define MANET_CACHE_SIMULATION_H

#include "ns3/application-container.h"
#include "ns3/manet-cache.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <vector>

namespace ns3
{

/**
 * \ingroup manet-cache
 * Builds and runs the whole network that a scenario describes: nodes, movement, radio and
 * applications. The command uses this too, so both give the same result.
 */
class ManetCacheSimulation
{
  public:
    /**
     * Builds the network, with ns-3's run number and the scenario's seed. Under
     * `network.fast_forward` the nodes get their Internet stack only when that time comes.
     * \param system holds the scenario
     * \throws std::invalid_argument on bad input
     */
    explicit ManetCacheSimulation(Ptr<ManetCache> system);
    ManetCacheSimulation(const ManetCacheSimulation&) = delete;
    ManetCacheSimulation& operator=(const ManetCacheSimulation&) = delete;
    ~ManetCacheSimulation() = default;

    /**
     * \return the nodes, in the scenario's order
     */
    const NodeContainer& GetNodes() const;
    /**
     * \return each node's device
     */
    const NetDeviceContainer& GetDevices() const;
    /**
     * \return each node's ManetCacheApplication
     */
    const ApplicationContainer& GetApplications() const;

    /**
     * Simulates up to a point. It may be called again to go on.
     * \param share of the whole run, drain included, from 0 to 1
     */
    void Run(double share = 1);

    /**
     * \return the result, as the JSON that the command prints
     */
    std::string GetResult() const;
    /**
     * \return the reasons that the result gives for distrusting it
     */
    std::vector<std::string> GetWarnings() const;
    /**
     * \return the versions that every result names, as JSON
     */
    static std::string GetVersions();

  private:
    std::vector<std::string> GetSimulatorWarnings() const;
    void CountFrame(Ptr<const Packet> packet, double power);

    Ptr<ManetCache> m_system;
    NodeContainer m_nodes;
    NetDeviceContainer m_devices;
    ApplicationContainer m_applications;
    double m_wallSeconds{0};
    uint64_t m_wifiFrames{0};
};

} // namespace ns3

#endif // MANET_CACHE_SIMULATION_H
