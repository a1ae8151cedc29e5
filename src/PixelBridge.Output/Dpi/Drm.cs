using System.Runtime.InteropServices;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Dpi;

/// <summary>The kernel's mode-setting (DRM) calls. Their arguments have the layout of 64-bit Linux, and only the needed fields.</summary>
internal static unsafe class Drm
{
    public const uint GetVersion = 0xC0406400;
    public const uint SetMaster = 0x641E;
    public const uint GetResources = 0xC04064A0;
    public const uint SetCrtc = 0xC06864A2;
    public const uint GetEncoder = 0xC01464A6;
    public const uint GetConnector = 0xC05064A7;
    public const uint RemoveFramebuffer = 0xC00464AF;
    public const uint PageFlip = 0xC01864B0;
    public const uint CreateDumb = 0xC02064B2;
    public const uint MapDumb = 0xC01064B3;
    public const uint AddFramebuffer = 0xC06864B8;

    public const uint DpiConnector = 17;
    public const uint Xrgb8888 = 0x34325258;
    public const uint PositiveSyncs = 5;
    public const uint FlipWithEvent = 1;

    /// <summary>Makes an ioctl call on a card.</summary>
    /// <returns>The argument, as the kernel has filled it in.</returns>
    public static T Ask<T>(this IDeviceFile card, uint request, T argument)
        where T : unmanaged
    {
        card.Call(request, new Span<byte>(&argument, sizeof(T)));
        return argument;
    }

    /// <summary>Where a line or a picture stops being visible, where its sync starts and ends, and its whole length.</summary>
    public readonly record struct Edges(ushort Visible, ushort SyncStart, ushort SyncEnd, ushort Total);

    /// <summary>The kernel's drm_mode_get_encoder.</summary>
    public readonly record struct Encoder(uint Id, uint Type = 0, uint Crtc = 0, uint PossibleCrtcs = 0, uint PossibleClones = 0);

    /// <summary>The kernel's drm_mode_create_dumb.</summary>
    public readonly record struct Dumb(
        int Height,
        int Width,
        int BitsPerPixel,
        uint Flags = 0,
        uint Handle = 0,
        int Pitch = 0,
        long Bytes = 0
    );

    /// <summary>The kernel's drm_mode_map_dumb.</summary>
    public readonly record struct DumbMap(uint Handle, uint Padding = 0, long Offset = 0);

    /// <summary>The kernel's drm_mode_crtc_page_flip.</summary>
    public readonly record struct Flip(uint Crtc, uint Framebuffer, uint Flags, uint Reserved = 0, long Tag = 0);

    /// <summary>The kernel's drm_event_vblank. It says when a picture's first line went out, and counts the refreshes.</summary>
    public readonly record struct FlipEvent(uint Type, uint Length, long Tag, uint Seconds, uint Microseconds, uint Refreshes, uint Crtc);

    /// <summary>The kernel's drm_version.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    public struct Version
    {
        [FieldOffset(16)]
        public long NameLength;

        [FieldOffset(24)]
        public byte* Name;
    }

    /// <summary>The kernel's drm_mode_card_res.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    public struct Resources
    {
        [FieldOffset(8)]
        public uint* Crtcs;

        [FieldOffset(16)]
        public uint* Connectors;

        [FieldOffset(36)]
        public int CrtcCount;

        [FieldOffset(40)]
        public int ConnectorCount;
    }

    /// <summary>The kernel's drm_mode_get_connector.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 80)]
    public struct Connector
    {
        [FieldOffset(0)]
        public uint* Encoders;

        [FieldOffset(32)]
        public int ModeCount;

        [FieldOffset(40)]
        public int EncoderCount;

        [FieldOffset(48)]
        public uint Id;

        [FieldOffset(52)]
        public uint Type;
    }

    /// <summary>The kernel's drm_mode_fb_cmd2.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 104)]
    public struct Framebuffer
    {
        [FieldOffset(0)]
        public uint Id;

        [FieldOffset(4)]
        public int Width;

        [FieldOffset(8)]
        public int Height;

        [FieldOffset(12)]
        public uint Format;

        [FieldOffset(20)]
        public uint Handle;

        [FieldOffset(36)]
        public int Pitch;
    }

    /// <summary>The kernel's drm_mode_crtc.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 104)]
    public struct Crtc
    {
        [FieldOffset(0)]
        public uint* Connectors;

        [FieldOffset(8)]
        public int ConnectorCount;

        [FieldOffset(12)]
        public uint Id;

        [FieldOffset(16)]
        public uint Framebuffer;

        [FieldOffset(32)]
        public int HasMode;

        [FieldOffset(36)]
        public int Kilohertz;

        [FieldOffset(40)]
        public Edges Horizontal;

        [FieldOffset(50)]
        public Edges Vertical;

        [FieldOffset(64)]
        public uint Flags;
    }
}
