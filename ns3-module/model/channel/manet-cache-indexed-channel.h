// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_INDEXED_CHANNEL_H
#define MANET_CACHE_INDEXED_CHANNEL_H

#include "../manet-cache-compat.h"
#include "manet-cache-neighbour-index.h"

#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/yans-wifi-channel.h"

#include <map>

namespace ns3::manetcache
{

/**
 * A YansWifiChannel that schedules a frame only at the PHYs where it is above the sensitivity.
 *
 * The stock channel schedules it at all of them, and the rest discard it. Leaving those out
 * changes nothing as long as loss and delay draw no random numbers and loss grows with distance.
 * Where that is not certain, this channel warns and behaves as the stock one.
 */
class IndexedWifiChannel : public YansWifiChannel
{
  public:
    static TypeId GetTypeId();

    /// Why the stock behaviour is in use; empty if it is not.
    const std::string& GetFallbackReason() const;

    /// For an owner who shows that reason itself, and never cuts a frame short by switching a PHY
    /// off. Receivers can then share a faster copy of each frame.
    void SetExclusive();

    bool IsExact();
    /// The power is in dBm.
    void SendNearby(const YansWifiPhy* sender, const Ptr<compat::Ppdu>& ppdu, double power);

  private:
    struct Station
    {
        Ptr<YansWifiPhy> phy;
        Ptr<MobilityModel> mobility;
        uint32_t context;
    };

    void DoDispose() override;
    void Survey();
    std::string FindObstacle() const;
    /// A distance beyond which no PHY senses a frame of this power, given its sensitivity offset.
    double Reach(double power, double offset);

    Ptr<PropagationLossModel> m_lossModel;
    Ptr<PropagationDelayModel> m_delayModel;
    std::vector<Station> m_stations;
    std::unordered_map<const YansWifiPhy*, uint32_t> m_numbers;
    NeighbourIndex m_index;
    std::map<std::pair<double, double>, double> m_reaches;
    double m_faintest{0}; //!< The weakest signal, in dBm, that any PHY accepts
    bool m_needsFlat{false};
    bool m_exclusive{false};
    std::string m_fallbackReason;
};

/// The PHY that sends through an IndexedWifiChannel. YansWifiChannel::Send is not virtual.
class IndexedWifiPhy : public compat::RedirectedPhy
{
  public:
    static TypeId GetTypeId();

  private:
    bool CanTransmit() override;
    void Transmit(const Ptr<compat::Ppdu>& ppdu, double power) override;

    IndexedWifiChannel* m_indexed{nullptr};
};

} // namespace ns3::manetcache

#endif // MANET_CACHE_INDEXED_CHANNEL_H
