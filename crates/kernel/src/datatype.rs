//! Datatypes: the least set closed under some constructors.

use std::sync::LazyLock;

use crate::intern::{self, leak};
use crate::limits::Fuel;
use crate::{Const, Error, Result, Term, Thm, Type, TypeConstructor, TypeKind, with_stack};

#[non_exhaustive]
pub struct Datatype {
    pub type_constructor: TypeConstructor,
    /// Distinct type variables.
    pub parameters: Vec<Type>,
    /// The type constructor applied to the parameters.
    pub ty: Type,
    pub constructors: Vec<Constructor>,
    /// `case(x, branch₁, …, branchₙ)`, where each branch takes its constructor's fields.
    pub case: Const,
    /// The type variable that stands for the result of `case`.
    pub case_result: Type,
    /// `∀P. premise₁ ⇒ … ⇒ premiseₙ ⇒ ∀x. P(x)`, where a premise is
    /// `∀fields. hypothesis₁ ⇒ … ⇒ P(C(fields))`. There is a hypothesis for each field of the
    /// type itself, or of a function into it.
    pub induction: Thm,
    /// For each parameter, whether another datatype may recurse through it.
    positive: Vec<bool>,
}

#[non_exhaustive]
pub struct Constructor {
    pub constant: Const,
    pub fields: Vec<Type>,
    /// `∀fields branches. case(C(fields), branches) = branch(fields)`. That constructors are
    /// injective and distinct follows.
    pub case_equation: Thm,
}

impl Datatype {
    /// The natural numbers, with the constructors `zero` and `succ`.
    pub fn nat() -> &'static Datatype {
        static NAT: LazyLock<&Datatype> = LazyLock::new(|| {
            let itself = Type::var("self");
            Datatype::define("Nat", &[], itself, &[("zero", vec![]), ("succ", vec![itself])])
                .expect("Nat is a well-formed datatype")
        });
        *NAT
    }

    /// Defines a datatype. In the constructors' fields, the type variable `itself` stands for
    /// the new type applied to its parameters.
    pub fn define(
        name: &str,
        parameters: &[Type],
        itself: Type,
        constructors: &[(&str, Vec<Type>)],
    ) -> Result<&'static Datatype> {
        let positive = check_well_formed(parameters, itself, constructors)?;
        let type_constructor = TypeConstructor::opaque(name, parameters.len());
        let ty = type_constructor.apply(parameters)?;
        let declare = |(name, fields): &(&str, Vec<Type>)| {
            let fields: Vec<_> = fields.iter().map(|f| f.substitute(&[(itself, ty)])).collect();
            (Const::opaque(name, Type::curried(&fields, ty)), fields)
        };
        let declared: Vec<_> = constructors.iter().map(declare).collect();

        // `itself` is known to differ from the parameters, and is not needed any more.
        let case_result = itself;
        let branch = |(_, fields): &(_, Vec<_>)| Term::var("f", Type::curried(fields, case_result));
        let branches: Vec<Term> = declared.iter().map(branch).collect();
        let branch_types: Vec<Type> = branches.iter().map(|branch| branch.ty()).collect();
        let case = Const::opaque("case", Type::fun(ty, Type::curried(&branch_types, case_result)));

        let (property, x) = (Term::var("P", Type::fun(ty, Type::bool())), Term::var("x", ty));
        let mut induction = Term::forall(&[x], property.app(x)?)?;
        let mut constructors = Vec::new();
        for ((constant, fields), branch) in declared.into_iter().zip(&branches).rev() {
            let variables: Vec<Term> = fields.iter().map(|ty| Term::var("x", *ty)).collect();
            let value = constant.term().apply(&variables)?;
            induction = induction_premise(property, value, &variables)?.implies(induction)?;
            let chosen = case.term().app(value)?.apply(&branches)?;
            let equation = chosen.equals(branch.apply(&variables)?)?;
            let equation = Term::forall(&[variables, branches.clone()].concat(), equation)?;
            let case_equation = Thm::infer(equation, &[])?;
            constructors.push(Constructor { constant, fields, case_equation });
        }
        constructors.reverse();
        let datatype = leak(Datatype {
            type_constructor,
            parameters: parameters.to_vec(),
            ty,
            constructors,
            case,
            case_result,
            induction: Thm::infer(Term::forall(&[property], induction)?, &[])?,
            positive,
        });
        type_constructor.set_datatype(datatype);
        Ok(datatype)
    }
}

fn induction_premise(property: Term, value: Term, fields: &[Term]) -> Result<Term> {
    let mut premise = property.app(value)?;
    for field in fields.iter().rev() {
        let (mut part, mut arguments) = (*field, Vec::new());
        while let Some((from, _)) = part.ty().as_fun() {
            let argument = Term::var("y", from);
            part = part.app(argument)?;
            arguments.push(argument);
        }
        if part.ty() == value.ty() {
            premise = Term::forall(&arguments, property.app(part)?)?.implies(premise)?;
        }
    }
    Term::forall(fields, premise)
}

/// Gives, for each parameter, whether it occurs only strictly positively.
fn check_well_formed(
    parameters: &[Type],
    itself: Type,
    constructors: &[(&str, Vec<Type>)],
) -> Result<Vec<bool>> {
    let fuel = &mut Fuel::full();
    // The case equations are quadratic in the number of constructors.
    fuel.burn(constructors.len().saturating_mul(constructors.len()))?;
    let allowed = [parameters, &[itself]].concat();
    let all_variables = allowed.iter().all(|ty| matches!(ty.kind(), TypeKind::Var(_)));
    if !all_variables || Type::variables_of(allowed.iter().copied()).len() != allowed.len() {
        return Err(Error::BadTypeParameters);
    }
    let all_fields: Vec<Type> = constructors.iter().flat_map(|c| c.1.iter().copied()).collect();
    let mentioned = Type::variables_of(all_fields.iter().copied());
    if let Some(hidden) = mentioned.into_iter().find(|variable| !allowed.contains(variable)) {
        return Err(Error::HiddenTypeVariable(hidden));
    }
    let mut inhabited = false;
    for (name, fields) in constructors {
        if !strictly_positive(itself, fields, fuel)? {
            return Err(Error::NotStrictlyPositive(intern::name(name)));
        }
        inhabited = inhabited || have_values(fields, &[itself], fuel)?;
    }
    if !inhabited {
        return Err(Error::EmptyType);
    }
    parameters.iter().map(|parameter| strictly_positive(*parameter, &all_fields, fuel)).collect()
}

/// Whether `variable` is never to the left of an arrow, directly or through another type.
fn strictly_positive(variable: Type, types: &[Type], fuel: &mut Fuel) -> Result<bool> {
    let absent = |ty: Type| !ty.variables().contains(&variable);
    let mut pending = types.to_vec();
    while let Some(ty) = pending.pop() {
        fuel.burn(1)?;
        match ty.kind() {
            TypeKind::Var(_) => {}
            TypeKind::Fun(from, _) if !absent(*from) => return Ok(false),
            TypeKind::Fun(_, to) => pending.push(*to),
            TypeKind::App(constructor, arguments) => {
                for (index, argument) in arguments.iter().enumerate() {
                    if constructor.datatype().is_some_and(|datatype| datatype.positive[index]) {
                        pending.push(*argument);
                    } else if !absent(*argument) {
                        return Ok(false);
                    }
                }
            }
        }
    }
    Ok(true)
}

/// Whether all of `types` have values even if the types in `empty` have none. Those occur only
/// strictly positively.
fn have_values(types: &[Type], empty: &[Type], fuel: &mut Fuel) -> Result<bool> {
    for ty in types {
        fuel.burn(1)?;
        if empty.contains(ty) || !with_stack(|| has_value(*ty, empty, fuel))? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn has_value(ty: Type, empty: &[Type], fuel: &mut Fuel) -> Result<bool> {
    if let Some((_, to)) = ty.as_fun() {
        return have_values(&[to], empty, fuel);
    }
    let (Some(datatype), Some((_, arguments))) = (ty.datatype(), ty.as_app()) else {
        return Ok(true);
    };
    let mut inner_empty = vec![datatype.ty];
    for (parameter, argument) in datatype.parameters.iter().zip(arguments) {
        if !have_values(&[*argument], empty, fuel)? {
            inner_empty.push(*parameter);
        }
    }
    if inner_empty.len() == 1 {
        return Ok(true);
    }
    for constructor in &datatype.constructors {
        if have_values(&constructor.fields, &inner_empty, fuel)? {
            return Ok(true);
        }
    }
    Ok(false)
}
