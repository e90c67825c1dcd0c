// SPDX-License-Identifier: GPL-2.0-only

#include "manet-cache-fast-forward.h"

#include "../model/application/manet-cache-member.h"
#include "../model/link/manet-cache-ideal-link.h"

namespace ns3::manetcache
{

namespace
{

/// The ideal devices are not added to the nodes, whose devices keep the numbers of a plain run.
Directory
IdealLinks(Engine& engine, const NodeContainer& nodes)
{
    if (DynamicCast<IdealNetDevice>(engine.directory.GetDevice(0)))
    {
        return engine.directory;
    }
    const bridge::Experiment& experiment = engine.GetExperiment();
    const NetDeviceContainer devices =
        MakeIdealDevices(nodes,
                         {experiment.number("network.range"),
                          0,
                          experiment.number("network.data_rate"),
                          experiment.number("network.broadcast_rate")});
    Directory links;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        links.Add(*device);
    }
    return links;
}

/// Frames that are still queued on the ideal link arrive all the same.
void
MoveMembers(Engine* engine, FastForward* fastForward)
{
    fastForward->isOver = true;
    engine->GetRun().end_fast_forward();
    for (Member* member : fastForward->members)
    {
        member->UseOwnStack();
    }
}

void
StartStack(Engine* engine,
           FastForward* fastForward,
           NodeContainer nodes,
           std::function<void()> installRouting)
{
    installRouting();
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        // It starts what has been aggregated since the first time.
        Simulator::ScheduleWithContext((*node)->GetId(), Time(), &Node::Initialize, *node);
    }
    // After the events in which the protocols start themselves.
    Simulator::ScheduleNow(&MoveMembers, engine, fastForward);
}

} // namespace

void
ScheduleFastForward(Engine& engine,
                    const NodeContainer& nodes,
                    std::function<void()> installRouting)
{
    auto& fastForward =
        engine.fastForward.emplace(FastForward{IdealLinks(engine, nodes), {}, false});
    Simulator::Schedule(Seconds(engine.GetExperiment().number("network.fast_forward")),
                        &StartStack,
                        &engine,
                        &fastForward,
                        nodes,
                        std::move(installRouting));
}

} // namespace ns3::manetcache
