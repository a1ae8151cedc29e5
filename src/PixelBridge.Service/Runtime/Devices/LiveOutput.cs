using PixelBridge.Output.Driving;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Service.Runtime.Devices;

/// <summary>An output that is running.</summary>
internal sealed record LiveOutput(OutputPlan Plan, OutputEngine Engine, DeviceDriver Driver, OutputWatch Watch)
{
    /// <summary>Consoles repeat unchanged data as seldom as every 4 s.</summary>
    public static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(4.5);

    public string Name => Plan.Settings.Name;

    /// <summary>What the LEDs show: for a virtual output, what the emulated chips latched from the SPI bytes.</summary>
    public ReadOnlySpan<byte> Pixels =>
        Driver.Emulated?.Latched is { } latched && latched.Length == Plan.PixelBytes ? latched : Engine.Sent;

    /// <summary>Its frames reach as far past its end as the test that is showing needs, and no further.</summary>
    public bool FitsTestAt(TimeSpan now) => Plan.Settings.ExtraTestPixels == Math.Max(0, (Engine.TestAt(now)?.HighestPixel ?? 0) - Plan.Map.LitPixels);

    /// <summary>It lacks a console. A show that plays meanwhile must not hide why none takes over.</summary>
    public bool IsStarvedAt(TimeSpan now) =>
        StateAt(now) switch
        {
            OutputState.Waiting or OutputState.Holding or OutputState.Lost => true,
            OutputState.Playing => !Engine.HasHeard || now - Engine.LastHeard > KeepAlive,
            _ => false,
        };

    public OutputState StateAt(TimeSpan now)
    {
        var quiet = now - Engine.LastHeard;
        return Driver.Fault is not null ? OutputState.Fault
            : Engine.IsBlackedOut && Engine.TestAt(now) is null ? OutputState.Blackout
            : Engine.TestAt(now) is not null || Engine.IsLocating(now) ? OutputState.Testing
            : Engine.Cover == Cover.Shown ? OutputState.Playing
            : Plan.Settings.OnLoss.Action != LossAction.Hold && quiet >= Plan.Settings.OnLoss.After ? OutputState.Lost
            : !Engine.HasHeard ? OutputState.Waiting
            : quiet > KeepAlive ? OutputState.Holding
            : OutputState.Live;
    }
}

internal enum OutputState
{
    /// <summary>No data has come yet.</summary>
    Waiting,
    Live,

    /// <summary>Data has stopped, and the last look is held.</summary>
    Holding,

    /// <summary>Data has stopped, and onLoss has acted.</summary>
    Lost,

    /// <summary>A show has it.</summary>
    Playing,
    Testing,
    Fault,
    Blackout,
}
