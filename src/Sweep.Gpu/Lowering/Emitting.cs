using System.Reflection;
using System.Reflection.Emit;
using ILGPU;

namespace Sweep.Gpu.Lowering;

/// <summary>Methods, jumps and addresses, in the forms that ILGPU reads rightly.</summary>
internal static class Emitting
{
    private static readonly MethodInfo Item = typeof(ArrayView<double>).GetMethod("get_Item", [typeof(int)])!;

    public static MethodBuilder DefineStatic(this TypeBuilder type, string name, params Type[] parameters)
    {
        var method = type.DefineMethod(name, MethodAttributes.Public | MethodAttributes.Static, null, parameters);
        for (var i = 1; i <= parameters.Length; i++)
            method.DefineParameter(i, ParameterAttributes.None, $"argument{i}");
        return method;
    }

    /// <summary>Turns a view and an index into the address of the element <paramref name="offset"/> further on.</summary>
    public static void Element(this ILGenerator il, int offset)
    {
        il.Emit(OpCodes.Ldc_I4, offset);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Call, Item);
    }

    // ILGPU's OpenCL updates a loop's variables before a conditional jump, taken or not. So a loop tests at its top and
    // jumps back unconditionally, and the no-op keeps its exit apart from the top of the next.
    public static void Guard(this ILGenerator il, bool repeats, Action body, Action<Label> leave)
    {
        Label top = il.DefineLabel(), end = il.DefineLabel();
        il.MarkLabel(top);
        leave(end);
        body();
        if (repeats)
            il.Emit(OpCodes.Br, top);
        il.MarkLabel(end);
        il.Emit(OpCodes.Nop);
    }
}
