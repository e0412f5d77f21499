"""Single sign-on by OpenID Connect. The provider says who somebody is; whether they may enter, and as what, is ours."""
