using PixelBridge.Output.Driving;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>
/// Has every output choose at the right moments, and then has each device show its strings' pictures in one transfer.
/// It runs on the receiving thread.
/// </summary>
internal sealed class BoxChooser(BoxSources sources)
{
    private DeviceEngine[] _devices = [];
    private TimeSpan _nextChoiceAt = TimeSpan.MaxValue;

    public BoxSources Sources => sources;

    /// <summary>The outputs are in the config's order.</summary>
    public IReadOnlyList<OutputAssignment> Outputs { get; private set; } = [];

    public TimeSpan NextDeadline => Times.Earlier(_nextChoiceAt, sources.Players.NextDeadline);

    /// <summary>
    /// Finds a chooser for each output of a new plan, and changes nothing. An output that is on the same wire as before keeps its
    /// chooser. The thread that applies plans calls this, and not the receiving thread.
    /// </summary>
    public OutputAssignment[] Prepare(BridgePlan plan, DeviceEngine[] devices, TimeSpan now)
    {
        var choosers = Outputs.ToDictionary(output => output.Engine.Plan.Settings.Wire, output => output.Chooser);
        var engines = devices.SelectMany(device => device.Outputs).ToDictionary(engine => engine.Plan.Settings.Name);
        var showPatches = ShowPatch.ByOutputName(plan);
        return
        [
            .. from output in plan.Config.Outputs
            let chooser = choosers.GetValueOrDefault(output.Wire) ?? new OutputChooser(sources, now)
            select new OutputAssignment(chooser, engines[output.Name], showPatches[output.Name]),
        ];
    }

    /// <summary>Takes the prepared outputs into use. They get their pictures at the next choice.</summary>
    public void Switch(OutputAssignment[] outputs, DeviceEngine[] devices)
    {
        foreach (var output in outputs)
        {
            output.Chooser.Configure(output.Engine, output.ShowPatch);
        }

        Outputs = outputs;
        _devices = devices;
        ChooseSoon();
    }

    public OutputChooser? Find(string outputName) =>
        Outputs.FirstOrDefault(output => output.Engine.Plan.Settings.Name == outputName)?.Chooser;

    /// <summary>A source has changed, so every output chooses at the next <see cref="Advance"/>.</summary>
    public void ChooseSoon() => _nextChoiceAt = TimeSpan.Zero;

    /// <summary>Moves the players on, and has every output choose if a show has a new frame or a source is due to change.</summary>
    public void Advance(TimeSpan now)
    {
        var aPlayerHasChanged = sources.Players.Advance(now);
        if (aPlayerHasChanged || now >= _nextChoiceAt)
        {
            ChooseForAll(now);
        }
    }

    /// <summary>Has one output choose, because its console has sent a frame. The caller then has the device show it.</summary>
    public void ChooseAfterFrame(OutputChooser output, TimeSpan now, TimeSpan lastPacketAt)
    {
        var before = output.Underlying;
        output.Choose(now, lastPacketAt);
        if (output.Underlying != before)
        {
            // The console has taken the output. The idle list may have to wait now, and there is a new silence to time.
            ChooseSoon();
        }
    }

    private void ChooseForAll(TimeSpan now)
    {
        var idle = sources.Players.Idle;
        var someOutputHasIdle = false;
        _nextChoiceAt = TimeSpan.MaxValue;
        for (var index = 0; index < Outputs.Count; index++)
        {
            var output = Outputs[index].Chooser;
            output.Choose(now, readyAt: now);
            _nextChoiceAt = Times.Earlier(_nextChoiceAt, output.NextChange(now));
            if (output.Underlying is ShowSource show && show.Player == idle)
            {
                someOutputHasIdle = true;
            }
        }

        foreach (var device in _devices)
        {
            device.ShowStaged(now);
        }

        // While every output has something else, the idle list waits where it is, with its next frames ready.
        idle.SetWaiting(!someOutputHasIdle, now);
    }
}
