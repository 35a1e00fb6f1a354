package semcheck.protelis;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A type of the calculus. One with no constructor is a variable. */
final class Type {
  private final String constructor;
  private final List<Type> parts;
  private Type sameAs;

  Type(String constructor, List<Type> parts) {
    this.constructor = constructor;
    this.parts = parts;
  }

  static Type of(String constructor, Type... parts) {
    return new Type(constructor, List.of(parts));
  }

  static Type variable() {
    return of(null);
  }

  static Type function(List<Type> params, Type result) {
    List<Type> parts = new ArrayList<>(params);
    parts.add(result);
    return new Type("function", parts);
  }

  boolean is(String name) {
    return name.equals(resolved().constructor);
  }

  boolean isVariable() {
    return resolved().constructor == null;
  }

  List<Type> parts() {
    return resolved().parts;
  }

  /** Requests are well typed, so there is no clash to look for. */
  void unify(Type other) {
    Type left = resolved();
    Type right = other.resolved();
    if (left == right) {
      return;
    } else if (left.constructor == null) {
      left.sameAs = right;
    } else if (right.constructor == null) {
      right.sameAs = left;
    } else {
      for (int i = 0; i < left.parts.size(); i++) {
        left.parts.get(i).unify(right.parts.get(i));
      }
    }
  }

  /** A copy with a fresh variable for each of its own. */
  Type instance(Map<Type, Type> fresh) {
    Type type = resolved();
    return type.constructor == null
        ? fresh.computeIfAbsent(type, unused -> variable())
        : new Type(type.constructor, type.parts.stream().map(it -> it.instance(fresh)).toList());
  }

  private Type resolved() {
    return sameAs == null ? this : sameAs.resolved();
  }
}
